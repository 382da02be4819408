/** The twin of examples/trees.ltl. */
public class Trees {
    static final class Node {
        final Node left, right;

        Node(Node left, Node right) {
            this.left = left;
            this.right = right;
        }
    }

    static Node tree(int depth) {
        return depth == 0 ? new Node(null, null) : new Node(tree(depth - 1), tree(depth - 1));
    }

    static long nodes(Node node) {
        return node.left == null ? 1 : 1 + nodes(node.left) + nodes(node.right);
    }

    public static void main(String[] arguments) {
        int deepest = Integer.parseInt(arguments[0]);
        long largest = nodes(tree(deepest + 1));
        System.out.printf("one tree of depth %d: %d nodes\n", deepest + 1, largest);
        Node kept = tree(deepest);
        for (int depth = 4; depth <= deepest; depth += 2) {
            long count = 1L << (deepest - depth + 4), total = 0;
            for (long i = 0; i < count; i++) total += nodes(tree(depth));
            System.out.printf("%d trees of depth %d: %d nodes\n", count, depth, total);
        }
        System.out.printf("the tree that was kept: %d nodes\n", nodes(kept));
    }
}
