// The twin of examples/trees.ltl, with malloc and free, or under -DBOEHM with that collector.
#include <stdio.h>
#include <stdlib.h>

struct node {
    struct node *left, *right;
};

#ifdef BOEHM
#include <gc.h>
#define allocate GC_MALLOC
static void release(struct node *node) {}
#else
#define allocate malloc
static void release(struct node *node) {
    if (node->left) {
        release(node->left);
        release(node->right);
    }
    free(node);
}
#endif

static struct node *tree(int depth) {
    struct node *node = allocate(sizeof *node);
    node->left = depth > 0 ? tree(depth - 1) : NULL;
    node->right = depth > 0 ? tree(depth - 1) : NULL;
    return node;
}

static long nodes(const struct node *node) {
    return node->left ? 1 + nodes(node->left) + nodes(node->right) : 1;
}

static long count_and_release(struct node *node) {
    long count = nodes(node);
    release(node);
    return count;
}

int main(int argc, char **argv) {
    int deepest = atoi(argv[1]);
    printf("one tree of depth %d: %ld nodes\n", deepest + 1, count_and_release(tree(deepest + 1)));
    struct node *kept = tree(deepest);
    for (int depth = 4; depth <= deepest; depth += 2) {
        long count = 1L << (deepest - depth + 4), total = 0;
        for (long i = 0; i < count; i++) total += count_and_release(tree(depth));
        printf("%ld trees of depth %d: %ld nodes\n", count, depth, total);
    }
    printf("the tree that was kept: %ld nodes\n", nodes(kept));
}
