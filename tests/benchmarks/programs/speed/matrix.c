#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../random.h"

static void multiply(const double *a, const double *b, double *product, int n) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            double sum = 0;
            for (int k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
            product[i * n + j] = sum;
        }
    }
}

int main(int argc, char **argv) {
    int n = atoi(argv[1]), rounds = atoi(argv[2]);
    size_t bytes = n * n * sizeof(double);
    double *base = malloc(bytes), *power = malloc(bytes), *next = malloc(bytes);
    for (int i = 0; i < n * n; i++) base[i] = next_random() % 1001 / (500.0 * n);
    memcpy(power, base, bytes);
    for (int i = 0; i < rounds; i++) {
        multiply(power, base, next, n);
        double *held = power;
        power = next;
        next = held;
    }
    double sum = 0;
    for (int i = 0; i < n * n; i++) sum += power[i];
    printf("%.6f\n", sum);
}
