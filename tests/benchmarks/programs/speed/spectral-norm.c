#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double element(int i, int j) { return 1.0 / ((i + j) * (i + j + 1) / 2 + i + 1); }

static void multiply(const double *vector, double *product, int n) {
    for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int j = 0; j < n; j++) sum += element(i, j) * vector[j];
        product[i] = sum;
    }
}

static void multiply_transposed(const double *vector, double *product, int n) {
    for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int j = 0; j < n; j++) sum += element(j, i) * vector[j];
        product[i] = sum;
    }
}

int main(int argc, char **argv) {
    int n = atoi(argv[1]);
    double *u = calloc(n, sizeof *u), *v = calloc(n, sizeof *v);
    double *between = calloc(n, sizeof *between);
    for (int i = 0; i < n; i++) u[i] = 1;
    for (int i = 0; i < 10; i++) {
        multiply(u, between, n);
        multiply_transposed(between, v, n);
        multiply(v, between, n);
        multiply_transposed(between, u, n);
    }
    double above = 0, below = 0;
    for (int i = 0; i < n; i++) {
        above += u[i] * v[i];
        below += v[i] * v[i];
    }
    printf("%.9f\n", sqrt(above / below));
}
