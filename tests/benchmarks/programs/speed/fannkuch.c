#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define MOST 16

static int flips(const int *order, int n) {
    int pile[MOST], count = 0;
    for (int i = 0; i < n; i++) pile[i] = order[i];
    while (pile[0] != 0) {
        for (int low = 0, high = pile[0]; low < high; low++, high--) {
            int held = pile[low];
            pile[low] = pile[high];
            pile[high] = held;
        }
        count++;
    }
    return count;
}

static bool permute(int *order, int n) {
    static int turns[MOST];
    for (int last = 1; last < n; last++) {
        int first = order[0];
        for (int i = 0; i < last; i++) order[i] = order[i + 1];
        order[last] = first;
        if (++turns[last] <= last) return true;
        turns[last] = 0;
    }
    return false;
}

int main(int argc, char **argv) {
    int n = atoi(argv[1]), rounds = atoi(argv[2]), order[MOST], worst = 0;
    long total = 0;
    for (int i = 0; i < n; i++) order[i] = i;
    for (int i = 0; i < rounds; i++) {
        do {
            int count = flips(order, n);
            total += count;
            if (count > worst) worst = count;
        } while (permute(order, n));
    }
    printf("%ld %d\n", total, worst);
}
