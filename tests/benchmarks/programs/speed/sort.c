#include <stdio.h>
#include <stdlib.h>

#include "../random.h"

#define MOST 2000000

static long numbers[MOST];

static void swap(long *a, long i, long j) {
    long held = a[i];
    a[i] = a[j];
    a[j] = held;
}

static void insertion_sort(long *a, long low, long high) {
    for (long i = low + 1; i <= high; i++) {
        long key = a[i], j = i;
        for (; j > low && a[j - 1] > key; j--) a[j] = a[j - 1];
        a[j] = key;
    }
}

static void quicksort(long *a, long low, long high) {
    if (high - low < 16) {
        insertion_sort(a, low, high);
        return;
    }
    long pivot = a[(low + high) / 2], i = low, j = high;
    while (i <= j) {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) swap(a, i++, j--);
    }
    quicksort(a, low, j);
    quicksort(a, i, high);
}

static void sift(long *a, long hole, long count) {
    long key = a[hole];
    while (2 * hole + 1 < count) {
        long child = 2 * hole + 1;
        if (child + 1 < count && a[child + 1] > a[child]) child++;
        if (a[child] <= key) break;
        a[hole] = a[child];
        hole = child;
    }
    a[hole] = key;
}

static void heap_sort(long *a, long n) {
    for (long i = n / 2 - 1; i >= 0; i--) sift(a, i, n);
    for (long i = n - 1; i > 0; i--) {
        swap(a, 0, i);
        sift(a, 0, i);
    }
}

static void fill(long *a, long n) {
    for (long i = 0; i < n; i++) a[i] = next_random();
}

static uint32_t digest(const long *a, long n) {
    uint32_t sum = 0;
    for (long i = 0; i < n; i++) sum = sum * 31 + a[i];
    return sum;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]);
    fill(numbers, n);
    quicksort(numbers, 0, n - 1);
    printf("%u\n", digest(numbers, n));
    fill(numbers, n);
    heap_sort(numbers, n);
    printf("%u\n", digest(numbers, n));
}
