#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define BODIES 5

static double x[BODIES], y[BODIES], z[BODIES], vx[BODIES], vy[BODIES], vz[BODIES], mass[BODIES];

static void place(void) {
    mass[0] = 40.0;
    for (int i = 1; i < BODIES; i++) {
        int rank = i + 1;
        mass[i] = 0.04 / rank;
        x[i] = 1.0 * rank * rank;
        z[i] = 0.1 * rank;
        vy[i] = sqrt(mass[0] / x[i]);
        vy[0] -= vy[i] * mass[i] / mass[0];
    }
}

static void advance(double step) {
    for (int i = 0; i < BODIES; i++) {
        for (int j = i + 1; j < BODIES; j++) {
            double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
            double square = dx * dx + dy * dy + dz * dz;
            double pull = step / (square * sqrt(square));
            vx[i] -= dx * mass[j] * pull;
            vy[i] -= dy * mass[j] * pull;
            vz[i] -= dz * mass[j] * pull;
            vx[j] += dx * mass[i] * pull;
            vy[j] += dy * mass[i] * pull;
            vz[j] += dz * mass[i] * pull;
        }
    }
    for (int i = 0; i < BODIES; i++) {
        x[i] += step * vx[i];
        y[i] += step * vy[i];
        z[i] += step * vz[i];
    }
}

static double energy(void) {
    double total = 0;
    for (int i = 0; i < BODIES; i++) {
        total += 0.5 * mass[i] * (vx[i] * vx[i] + vy[i] * vy[i] + vz[i] * vz[i]);
        for (int j = i + 1; j < BODIES; j++) {
            double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
            total -= mass[i] * mass[j] / sqrt(dx * dx + dy * dy + dz * dz);
        }
    }
    return total;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]);
    place();
    printf("%.9f\n", energy());
    for (long i = 0; i < n; i++) advance(0.01);
    printf("%.9f\n", energy());
}
