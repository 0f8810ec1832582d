package org.randnla.hierarchical;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertRefused;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.testing.Fixture;

class ClusterTreeTest extends Fixture {
    @Property(tries = 60, seed = "1")
    void cutsEachNodeByAPlane(
            @ForAll @IntRange(min = 1, max = 300) int n, @ForAll @IntRange(min = 2, max = 20) int leafSize) {
        Matrix points = random(FLOAT32, n, 3);
        ClusterTree tree = ClusterTree.ofPoints(points, leafSize);
        int[] order = tree.order();
        assertArrayEquals(Selection.range(0, n), Arrays.stream(order).sorted().toArray());
        for (int node = ClusterTree.ROOT; node < tree.end(); node++) {
            if (tree.isLeaf(node)) {
                assertTrue(tree.length(node) >= Math.max(1, tree.largestLeaf() - 1) && tree.length(node) <= leafSize);
                continue;
            }
            int start = tree.start(node);
            int middle = tree.start(2 * node + 1);
            int end = start + tree.length(node);
            assertTrue(IntStream.range(0, 3)
                    .anyMatch(axis -> Arrays.stream(order, start, middle)
                                    .mapToDouble(i -> points.get(i, axis))
                                    .max()
                                    .orElseThrow()
                            <= Arrays.stream(order, middle, end)
                                    .mapToDouble(i -> points.get(i, axis))
                                    .min()
                                    .orElseThrow()));
        }
    }

    @Test
    void copiesOfOnePointAreSplitLikeAnyOthers() {
        ClusterTree tree = ClusterTree.ofPoints(Dense.ones(FLOAT64, 200_000, arena));
        assertEquals(12, tree.levels());
        assertEquals(200_000, Arrays.stream(tree.order()).distinct().count());
    }

    @Test
    void takesTheLongestRange() {
        ClusterTree tree = ClusterTree.ofRange(Integer.MAX_VALUE);
        assertEquals(Integer.MAX_VALUE, tree.start(tree.end() - 1) + tree.length(tree.end() - 1));
    }

    @Test
    void refusesBadInput() {
        assertRefused(() -> ClusterTree.ofRange(0), "size");
        assertRefused(() -> ClusterTree.ofRange(10, 1), "leafSize");
        assertRefused(() -> ClusterTree.ofPoints(random(COMPLEX128, 5, 1)), "real");
        Matrix points = random(FLOAT64, 5, 2);
        points.set(4, 1, Double.NaN);
        assertRefused(() -> ClusterTree.ofPoints(points), "points has NaN at row 4, column 1");
    }
}
