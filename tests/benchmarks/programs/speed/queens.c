#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define MOST 20

static int n;
static long solutions;
static bool taken[MOST], rising[2 * MOST], falling[2 * MOST];

static void mark(int row, int column, bool held) {
    taken[column] = rising[row + column] = falling[row - column + n] = held;
}

static void place(int row) {
    if (row == n) {
        solutions++;
        return;
    }
    for (int column = 0; column < n; column++) {
        if (taken[column] || rising[row + column] || falling[row - column + n]) continue;
        mark(row, column, true);
        place(row + 1);
        mark(row, column, false);
    }
}

int main(int argc, char **argv) {
    n = atoi(argv[1]);
    place(0);
    printf("%ld\n", solutions);
}
