#include <stdio.h>
#include <stdlib.h>

#include "../random.h"

static int n, *first, *target, *level, *queue;

static void connect(void) {
    first = calloc(n + 1, sizeof *first);
    for (int v = 0; v < n; v++) first[v + 1] = first[v] + 1 + next_random() % 8;
    target = calloc(first[n], sizeof *target);
    for (int e = 0; e < first[n]; e++) target[e] = next_random() % n;
}

static long search(int start) {
    long total = 0;
    for (int v = 0; v < n; v++) level[v] = 0;
    level[start] = 1;
    queue[0] = start;
    for (int head = 0, tail = 1; head < tail; head++) {
        int v = queue[head];
        total += level[v] - 1;
        for (int e = first[v], end = first[v + 1]; e < end; e++) {
            int w = target[e];
            if (level[w] == 0) {
                level[w] = level[v] + 1;
                queue[tail++] = w;
            }
        }
    }
    return total;
}

int main(int argc, char **argv) {
    n = atoi(argv[1]);
    int starts = atoi(argv[2]);
    connect();
    level = calloc(n, sizeof *level);
    queue = calloc(n, sizeof *queue);
    long total = 0;
    for (int start = 0; start < starts; start++) total += search(start);
    printf("%ld\n", total);
}
