#include <stdio.h>
#include <stdlib.h>

static long fibonacci(long n) {
    if (n < 2) return n;
    return fibonacci(n - 1) + fibonacci(n - 2);
}

int main(int argc, char **argv) { printf("%ld\n", fibonacci(atol(argv[1]))); }
