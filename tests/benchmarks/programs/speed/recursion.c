#include <stdio.h>
#include <stdlib.h>

static long fibonacci(long n) {
    if (n < 2) return n;
    return fibonacci(n - 1) + fibonacci(n - 2);
}

static long takeuchi(long x, long y, long z) {
    if (y >= x) return z;
    return takeuchi(takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y));
}

static long ackermann(long m, long n) {
    if (m == 0) return n + 1;
    if (n == 0) return ackermann(m - 1, 1);
    return ackermann(m - 1, ackermann(m, n - 1));
}

int main(int argc, char **argv) {
    long n = atol(argv[1]);
    printf("%ld %ld %ld\n", fibonacci(4 * n - 1), takeuchi(3 * n, 2 * n, n), ackermann(3, n));
}
