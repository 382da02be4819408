#include <stdio.h>
#include <stdlib.h>

#include "../random.h"

#define BUCKETS 32768
#define KEYS 60000

static struct {
    uint64_t key : 24, link : 18, tally : 22;
} entries[KEYS + 1];
static uint32_t heads[BUCKETS], used;

static uint32_t locate(uint32_t wanted) {
    uint32_t bucket = wanted * 2654435761u >> 17;
    for (uint32_t e = heads[bucket]; e != 0; e = entries[e].link)
        if (entries[e].key == wanted) return e;
    used++;
    entries[used].key = wanted;
    entries[used].link = heads[bucket];
    heads[bucket] = used;
    return used;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]);
    for (long i = 0; i < n; i++) entries[locate(next_random() % KEYS * 271)].tally++;
    uint32_t digest = 0;
    for (uint32_t e = 1; e <= used; e++)
        digest = digest * 31 + (uint32_t)entries[e].key * entries[e].tally;
    printf("%u %u\n", used, digest);
}
