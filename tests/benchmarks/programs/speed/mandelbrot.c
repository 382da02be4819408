#include <stdio.h>
#include <stdlib.h>

#define LIMIT 200

static int escape(double a, double b) {
    double x = 0, y = 0;
    for (int step = 1; step <= LIMIT; step++) {
        double next = x * x - y * y + a;
        y = 2.0 * x * y + b;
        x = next;
        if (x * x + y * y > 4.0) return step;
    }
    return 0;
}

int main(int argc, char **argv) {
    int n = atoi(argv[1]);
    long total = 0, inside = 0;
    for (int row = 0; row < n; row++) {
        for (int column = 0; column < n; column++) {
            int steps = escape(2.0 * column / n - 1.5, 2.0 * row / n - 1.0);
            total += steps;
            if (steps == 0) inside++;
        }
    }
    printf("%ld %ld\n", inside, total);
}
