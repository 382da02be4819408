#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../random.h"

static char *letters(int n) {
    char *text = calloc(n + 1, 1);
    for (int i = 0; i < n; i++) text[i] = 'a' + next_random() % 4;
    return text;
}

static int min(int a, int b) { return a < b ? a : b; }

static int distance(const char *s, const char *t) {
    int rows = strlen(s), columns = strlen(t);
    int *above = calloc(columns + 1, sizeof *above), *row = calloc(columns + 1, sizeof *row);
    for (int j = 0; j <= columns; j++) above[j] = j;
    for (int i = 0; i < rows; i++) {
        row[0] = i + 1;
        for (int j = 0; j < columns; j++) {
            int cost = s[i] != t[j];
            row[j + 1] = min(min(above[j] + cost, above[j + 1] + 1), row[j] + 1);
        }
        int *held = above;
        above = row;
        row = held;
    }
    return above[columns];
}

int main(int argc, char **argv) {
    int n = atoi(argv[1]);
    char *s = letters(n), *t = letters(n);
    printf("%d\n", distance(s, t));
}
