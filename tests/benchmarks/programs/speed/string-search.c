#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../random.h"

#define LONGEST 16

typedef unsigned char byte;

static long horspool(const byte *pattern, long length, const byte *text, long n) {
    long shift[256], count = 0;
    for (long i = 0; i < 256; i++) shift[i] = length;
    for (long i = 0; i < length - 1; i++) shift[pattern[i]] = length - 1 - i;
    for (long start = 0; start + length <= n; start += shift[text[start + length - 1]]) {
        long i = length - 1;
        while (i >= 0 && text[start + i] == pattern[i]) i--;
        if (i < 0) count++;
    }
    return count;
}

static long morris_pratt(const byte *pattern, long length, const byte *text, long n) {
    long border[LONGEST] = {0}, matched = 0, count = 0;
    for (long i = 1; i < length; i++) {
        byte letter = pattern[i];
        while (matched > 0 && pattern[matched] != letter) matched = border[matched - 1];
        if (pattern[matched] == letter) matched++;
        border[i] = matched;
    }
    matched = 0;
    for (long i = 0; i < n; i++) {
        byte letter = text[i];
        while (matched > 0 && pattern[matched] != letter) matched = border[matched - 1];
        if (pattern[matched] == letter) matched++;
        if (matched == length) {
            count++;
            matched = border[matched - 1];
        }
    }
    return count;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), first = 0, second = 0;
    byte *text = malloc(n), pattern[LONGEST];
    for (long i = 0; i < n; i++) text[i] = 'a' + next_random() % 16;
    for (long i = 1; i <= 100; i++) {
        long length = 3 + i % 10;
        memcpy(pattern, text + i - 1, length);
        first += horspool(pattern, length, text, n);
        second += morris_pratt(pattern, length, text, n);
    }
    printf("%ld %ld\n", first, second);
}
