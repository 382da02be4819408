// The twin of examples/trees.ltl.
package main

import (
	"fmt"
	"os"
	"strconv"
)

type node struct{ left, right *node }

func tree(depth int) *node {
	if depth == 0 {
		return &node{}
	}
	return &node{tree(depth - 1), tree(depth - 1)}
}

func nodes(n *node) int {
	if n.left == nil {
		return 1
	}
	return 1 + nodes(n.left) + nodes(n.right)
}

func main() {
	deepest, err := strconv.Atoi(os.Args[1])
	if err != nil {
		panic(err)
	}
	fmt.Printf("one tree of depth %d: %d nodes\n", deepest+1, nodes(tree(deepest+1)))
	kept := tree(deepest)
	for depth := 4; depth <= deepest; depth += 2 {
		count, total := 1<<(deepest-depth+4), 0
		for i := 0; i < count; i++ {
			total += nodes(tree(depth))
		}
		fmt.Printf("%d trees of depth %d: %d nodes\n", count, depth, total)
	}
	fmt.Printf("the tree that was kept: %d nodes\n", nodes(kept))
}
