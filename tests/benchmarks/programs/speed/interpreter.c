#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { PUSH, LOAD, STORE, ADD, SUBTRACT, MULTIPLY, HALVE, ODD, LESS, JUMP, UNLESS, HALT };
enum { COUNTER, NUMBER, STEPS };

static uint32_t code[100];
static long length, memory[16];

static void plant(uint32_t operation, uint32_t operand) { code[length++] = operation | operand << 8; }

static void assemble(void) {
    // 0: while the counter is not zero
    plant(LOAD, COUNTER), plant(UNLESS, 31), plant(LOAD, COUNTER), plant(STORE, NUMBER);
    // 4: while the number is above one
    plant(PUSH, 1), plant(LOAD, NUMBER), plant(LESS, 0), plant(UNLESS, 26);
    plant(LOAD, STEPS), plant(PUSH, 1), plant(ADD, 0), plant(STORE, STEPS);
    plant(LOAD, NUMBER), plant(ODD, 0), plant(UNLESS, 22);
    // 15: an odd number
    plant(LOAD, NUMBER), plant(PUSH, 3), plant(MULTIPLY, 0);
    plant(PUSH, 1), plant(ADD, 0), plant(STORE, NUMBER), plant(JUMP, 4);
    // 22: an even number
    plant(LOAD, NUMBER), plant(HALVE, 0), plant(STORE, NUMBER), plant(JUMP, 4);
    // 26: count down
    plant(LOAD, COUNTER), plant(PUSH, 1), plant(SUBTRACT, 0), plant(STORE, COUNTER), plant(JUMP, 0);
    // 31: the end
    plant(HALT, 0);
}

static void execute(void) {
    long pile[64], top = -1, place = 0;
    for (;;) {
        uint32_t word = code[place++], operand = word >> 8;
        switch (word & 255) {
        case PUSH: pile[++top] = operand; break;
        case LOAD: pile[++top] = memory[operand]; break;
        case STORE: memory[operand] = pile[top--]; break;
        case ADD: top--; pile[top] += pile[top + 1]; break;
        case SUBTRACT: top--; pile[top] -= pile[top + 1]; break;
        case MULTIPLY: top--; pile[top] *= pile[top + 1]; break;
        case HALVE: pile[top] /= 2; break;
        case ODD: pile[top] &= 1; break;
        case LESS: top--; pile[top] = pile[top] < pile[top + 1]; break;
        case JUMP: place = operand; break;
        case UNLESS: if (pile[top--] == 0) place = operand; break;
        case HALT: return;
        }
    }
}

int main(int argc, char **argv) {
    memory[COUNTER] = atol(argv[1]);
    assemble();
    execute();
    printf("%ld\n", memory[STEPS]);
}
