#include <stdio.h>
#include <stdlib.h>

enum { MOST = 100000 };
static long composite[MOST + 1];

static long primes(long limit) {
    long count = 0;
    for (long i = 1; i <= limit; i++) composite[i] = 0;
    for (long i = 2; i <= limit; i++) {
        if (composite[i]) continue;
        count++;
        for (long multiple = i * i; multiple <= limit; multiple += i) composite[multiple] = 1;
    }
    return count;
}

int main(int argc, char **argv) {
    long size = atol(argv[1]), total = 0;
    for (long round = 1; round <= size; round++) total += primes(MOST - round);
    printf("%ld\n", total);
}
