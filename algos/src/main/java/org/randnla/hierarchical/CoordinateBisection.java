package org.randnla.hierarchical;

import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;

/** Orders points so that each node of a tree is cut in two by a plane across its widest coordinate. */
final class CoordinateBisection {
    private final Matrix points;
    private final int[] order;
    private final double[] keys;
    private final RandomStream.Cursor pivots = RandomStream.of(0, "bisection").cursor();

    private CoordinateBisection(Matrix points) {
        this.points = points;
        order = Selection.range(0, points.rows());
        keys = new double[order.length];
    }

    static int[] order(Matrix points, ClusterTree shape) {
        CoordinateBisection bisection = new CoordinateBisection(points);
        for (int node = ClusterTree.ROOT; !shape.isLeaf(node); node++) {
            Checks.notInterrupted();
            int start = shape.start(node);
            int end = start + shape.length(node);
            int axis = bisection.widestAxis(start, end);
            for (int i = start; i < end; i++) {
                bisection.keys[i] = points.getReal(bisection.order[i], axis);
            }
            bisection.select(start, shape.start(2 * node + 1), end);
        }
        return bisection.order;
    }

    private int widestAxis(int start, int end) {
        int widest = 0;
        double width = 0;
        for (int axis = 0; axis < points.columns(); axis++) {
            double min = Double.POSITIVE_INFINITY;
            double max = Double.NEGATIVE_INFINITY;
            for (int i = start; i < end; i++) {
                double x = points.getReal(order[i], axis);
                min = Math.min(min, x);
                max = Math.max(max, x);
            }
            if (max - min > width) {
                width = max - min;
                widest = axis;
            }
        }
        return widest;
    }

    /**
     * Quickselect with a three-way partition, so that repeated points cost nothing. Afterwards no key before the middle
     * exceeds one after it.
     */
    private void select(int start, int middle, int end) {
        while (start < middle && middle < end) {
            double pivot = keys[start + pivots.below(end - start)];
            int less = start;
            int greater = end;
            for (int i = start; i < greater; ) {
                if (keys[i] < pivot) {
                    swap(i++, less++);
                } else if (keys[i] > pivot) {
                    swap(i, --greater);
                } else {
                    i++;
                }
            }
            if (middle < less) {
                end = less;
            } else {
                start = greater;
            }
        }
    }

    private void swap(int i, int j) {
        double key = keys[i];
        keys[i] = keys[j];
        keys[j] = key;
        int index = order[i];
        order[i] = order[j];
        order[j] = index;
    }
}
