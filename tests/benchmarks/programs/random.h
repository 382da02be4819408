// A linear congruential generator, which gives the same numbers as random.ltl.
#include <stdint.h>

static long next_random(void) {
    static uint64_t state;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return state >> 33;
}
