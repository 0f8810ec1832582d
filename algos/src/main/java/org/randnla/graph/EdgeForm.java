package org.randnla.graph;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.CompressedStorage;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.StridedStorage;
import org.randnla.support.operator.Operators;

/**
 * Products with an {@link SddMatrix} as sums over its edges, of weights times differences. A diagonal entry loses the
 * weights that are below ε of it, and a product with the stored matrix errs by ε‖A‖‖x‖ even for a constant x. These sums
 * do neither.
 */
final class EdgeForm {
    /** The rows of the incidence matrix that one QR takes. */
    private static final int BATCH = 1024;

    private EdgeForm() {}

    /** A, for vectors of either real type. */
    static LinearOperator operator(SddMatrix a, ElementType type) {
        return Operators.hermitian(type, a.order(), (x, y) -> {
            StridedStorage from = Dense.entries(x);
            StridedStorage to = Dense.entries(y);
            for (int j = 0; j < x.columns(); j++) {
                for (int i = 0; i < a.order(); i++) {
                    to.scalars().set(to.at(i, j), outflow(a, i, from.scalars(), from.at(0, j), 0));
                }
            }
        });
    }

    /** b − Ax for one column. */
    static Matrix residual(SddMatrix a, Matrix x, Matrix b, Arena arena) {
        Matrix r = b.toDense(arena);
        Scalars sources = Dense.entries(r).scalars();
        StridedStorage from = Dense.entries(x);
        for (int i = 0; i < a.order(); i++) {
            sources.set(i, -outflow(a, i, from.scalars(), from.at(0, 0), sources.get(i)));
        }
        return r;
    }

    /**
     * Row i of Ax less a source, for the x that starts at {@code origin}. An edge's current rounds alike at both ends,
     * and the sum is compensated, so the rows of a cluster add up to the current that leaves it.
     */
    private static double outflow(SddMatrix a, int i, Scalars x, long origin, double source) {
        CompressedStorage rows = a.rows;
        double own = x.get(origin + i);
        double degree = 0;
        double flow = -source;
        double lost = 0;
        for (long e = rows.start(i), end = rows.start(i + 1L); e < end; e++) {
            int j = rows.index(e);
            if (j != i) {
                double value = rows.real(e);
                degree += Math.abs(value);
                double current = value * (x.get(origin + j) + (value > 0 ? own : -own));
                double sum = flow + current;
                double added = sum - flow;
                lost += (flow - (sum - added)) + (current - added);
                flow = sum;
            }
        }
        return (flow + a.groundWeight(i, degree) * own) + lost;
    }

    /**
     * The triangle R with R*R = X*LX, from a QR of W^½BX for the incidence matrix B. Its singular values err by ε‖L‖^½,
     * so their squares resolve eigenvalues down to ε²‖L‖.
     */
    static Matrix triangle(Graph graph, Matrix x, Arena arena) {
        int k = x.columns();
        try (Scratch scratch = Scratch.open()) {
            Matrix byRows = Matrix.zeros(FLOAT64, x.rows(), k, Order.ROW_MAJOR, scratch);
            byRows.copyFrom(x);
            OffHeapDoubles points = new OffHeapDoubles(byRows.segment());
            Matrix stack = Matrix.zeros(FLOAT64, k + BATCH, k, scratch);
            OffHeapDoubles entries = new OffHeapDoubles(stack.segment());
            int[] height = {k};
            graph.forEachEdge((u, v, weight) -> {
                double root = Math.sqrt(weight);
                for (int j = 0; j < k; j++) {
                    entries.set(
                            (long) j * stack.rows() + height[0],
                            root * (points.get((long) u * k + j) - points.get((long) v * k + j)));
                }
                if (++height[0] == stack.rows()) {
                    triangularize(stack);
                    height[0] = k;
                }
            });
            triangularize(stack.rowBlock(0, height[0]));
            return stack.rowBlock(0, k).toDense(arena);
        }
    }

    private static void triangularize(Matrix stack) {
        try (Scratch scratch = Scratch.open()) {
            Lapack.qrInPlace(stack, scratch);
            Dense.clearBelowDiagonal(stack);
        }
    }
}
