#include <stdio.h>
#include <stdlib.h>

static long primes(char *composite, long limit) {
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
    long n = atol(argv[1]), rounds = atol(argv[2]), total = 0;
    char *flags = calloc(n + 1, 1);
    for (long round = 1; round <= rounds; round++) total += primes(flags, n - round);
    printf("%ld\n", total);
}
