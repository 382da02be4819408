#include <stdio.h>
#include <stdlib.h>

#include "../random.h"

#define BYTES 65536
#define POLYNOMIAL 0xEDB88320

static uint8_t buffer[BYTES];
static uint32_t table[256];

static uint32_t divide(uint32_t bits) {
    for (int i = 0; i < 8; i++) bits = bits >> 1 ^ (POLYNOMIAL & -(bits & 1));
    return bits;
}

static uint32_t crc_by_bits(uint32_t start) {
    uint32_t crc = ~start;
    for (int i = 0; i < BYTES; i++) crc = divide(crc ^ buffer[i]);
    return ~crc;
}

static uint32_t crc_by_table(uint32_t start) {
    uint32_t crc = ~start;
    for (int i = 0; i < BYTES; i++) crc = table[(crc & 255) ^ buffer[i]] ^ crc >> 8;
    return ~crc;
}

static uint32_t adler(uint32_t start) {
    uint32_t low = start & 0xFFFF, high = start >> 16;
    for (int i = 0; i < BYTES; i++) {
        low = (low + buffer[i]) % 65521;
        high = (high + low) % 65521;
    }
    return high << 16 | low;
}

int main(int argc, char **argv) {
    int n = atoi(argv[1]);
    for (int i = 0; i < 256; i++) table[i] = divide(i);
    for (int i = 0; i < BYTES; i++) buffer[i] = next_random();
    uint32_t slow = 0, fast = 0, sum = 1;
    for (int i = 0; i < n; i++) {
        slow = crc_by_bits(slow);
        fast = crc_by_table(fast);
        sum = adler(sum);
    }
    printf("%u %u %u\n", slow, fast, sum);
}
