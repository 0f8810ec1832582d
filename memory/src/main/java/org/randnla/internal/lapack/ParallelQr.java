package org.randnla.internal.lapack;

import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Parallel;
import org.randnla.internal.Partition;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;

/** {@code geqrt} and {@code gemqrt} on the library's threads, with the same compact WY form Q = I − VTV*. */
final class ParallelQr {
    /** A block of C needs this many columns, or rows on the right, to repay packing V for itself. */
    private static final int MIN_WIDTH = 32;

    /** A block of this width runs near the peak, and is still in the cache for the second of its two products. */
    private static final int EFFICIENT_WIDTH = 256;

    /** The recursion in a panel ends at this width. */
    private static final int NARROW_PANEL = 16;

    private ParallelQr() {}

    private static int workers(Matrix v, Matrix c) {
        return Partition.workers(4.0 * c.storedEntries() * v.columns());
    }

    /** Factors A in panels as wide as T is tall. */
    static void factor(Matrix a, Matrix t) {
        if (workers(a.columnBlock(0, t.columns()), a) == 1) {
            Lapack.checkInfo("geqrt", LapackRoutines.geqrt(a, t));
            return;
        }
        Reflectors all = new Reflectors(Dense.unconfined(a).columnBlock(0, t.columns()), Dense.unconfined(t));
        factorPanel(all.block(0));
        for (int first = 0; first < t.columns(); first += t.rows()) {
            Reflectors panel = all.block(first);
            int next = first + panel.v().columns();
            Matrix trailing = a.block(first, next, a.rows() - first, a.columns() - next);
            if (next == t.columns()) {
                panel.applyAdjointInPlace(trailing);
            } else {
                updateAndFactor(panel, Dense.unconfined(trailing), all.block(next));
            }
        }
    }

    /** Look-ahead: where there is enough else to update, one thread factors the next panel meanwhile. */
    private static void updateAndFactor(Reflectors panel, Matrix trailing, Reflectors next) {
        int width = next.v().columns();
        int workers = workers(panel.v(), trailing);
        Matrix rest = trailing.columnBlock(width, trailing.columns() - width);
        if (workers == 1 || rest.columns() < (workers - 1) * width) {
            panel.applyAdjointInPlace(trailing);
            factorPanel(next);
            return;
        }
        Partition columns = Partition.among(workers, rest.columns(), width);
        Parallel.run(workers, 1 + columns.parts(), (_, task) -> {
            if (task == 0) {
                panel.applyAdjointInPlace(trailing.columnBlock(0, width));
                factorPanel(next);
            } else {
                panel.applyAdjointInPlace(rest.columnBlock(columns.start(task - 1), columns.size(task - 1)));
            }
        });
    }

    /** The recursion of Elmroth and Gustavson, as in {@code geqrt3}, whose products are threaded. */
    private static void factorPanel(Reflectors panel) {
        Matrix a = panel.v();
        Matrix t = panel.t();
        int m = a.rows();
        int n = a.columns();
        if (n <= NARROW_PANEL || Partition.workers((double) m * n * n / 4) == 1) {
            Lapack.checkInfo("geqrt", LapackRoutines.geqrt(a, t));
            return;
        }
        int half = n / 2;
        Reflectors left = new Reflectors(a.columnBlock(0, half), t.block(0, 0, half, half));
        Reflectors right =
                new Reflectors(a.block(half, half, m - half, n - half), t.block(half, half, n - half, n - half));
        factorPanel(left);
        left.applyAdjointInPlace(a.columnBlock(half, n - half));
        factorPanel(right);
        // T₁₂ = −T₁₁V₁*V₂T₂₂.
        Matrix coupling = t.block(0, half, half, n - half);
        try (Scratch scratch = Scratch.open()) {
            Blas.gemm(-1, a.block(half, 0, n - half, half).adjoint(), unitLowerTop(right.v(), scratch), 0, coupling);
            Blas.gemm(-1, a.block(n, 0, m - n, half).adjoint(), a.block(n, half, m - n, n - half), 1, coupling);
        }
        Blas.multiplyTriangularInPlace(UPPER, left.t(), coupling);
        Blas.multiplyTriangularInPlace(LOWER, right.t().transpose(), coupling.transpose());
    }

    /** Overwrites C with QC or Q*C if {@code left}, and otherwise with CQ or CQ*. */
    static void multiply(boolean left, boolean adjoint, Reflectors q, Matrix c) {
        int workers = workers(q.v(), c);
        int width = left ? c.columns() : c.rows();
        if (workers == 1) {
            Lapack.checkInfo("gemqrt", LapackRoutines.gemqrt(left, adjoint, q.v(), q.t(), c));
        } else if (width < workers * MIN_WIDTH) {
            multiplyNarrow(left == adjoint, q, left ? c : c.adjoint());
        } else {
            Reflectors shared = new Reflectors(Dense.unconfined(q.v()), Dense.unconfined(q.t()));
            Matrix whole = Dense.unconfined(c);
            Partition parts = Partition.among(workers, width, EFFICIENT_WIDTH);
            Parallel.run(workers, parts.parts(), (_, i) -> {
                Matrix part = left
                        ? whole.columnBlock(parts.start(i), parts.size(i))
                        : whole.rowBlock(parts.start(i), parts.size(i));
                Lapack.checkInfo("gemqrt", LapackRoutines.gemqrt(left, adjoint, shared.v(), shared.t(), part));
            });
        }
    }

    /** QC or Q*C for too few columns to divide, through products that are divided by rows. */
    private static void multiplyNarrow(boolean adjoint, Reflectors q, Matrix c) {
        int blocks = Math.ceilDiv(q.v().columns(), q.t().rows());
        for (int i = 0; i < blocks; i++) {
            int first = (adjoint ? i : blocks - 1 - i) * q.t().rows();
            Reflectors block = q.block(first);
            int width = block.v().columns();
            Matrix bottom = block.v().rowBlock(width, block.v().rows() - width);
            Matrix upperRows = c.rowBlock(first, width);
            Matrix lowerRows = c.rowBlock(first + width, bottom.rows());
            try (Scratch scratch = Scratch.open()) {
                Matrix top = unitLowerTop(block.v(), scratch);
                Matrix w = top.adjoint().times(upperRows, scratch);
                Blas.gemm(1, bottom.adjoint(), lowerRows, 1, w);
                Blas.multiplyTriangularInPlace(
                        adjoint ? LOWER : UPPER, adjoint ? block.t().adjoint() : block.t(), w);
                Blas.gemm(-1, top, w, 1, upperRows);
                Blas.gemm(-1, bottom, w, 1, lowerRows);
            }
        }
    }

    /** The leading square of V, with the ones and zeros that its storage leaves out. */
    private static Matrix unitLowerTop(Matrix v, Scratch scratch) {
        Matrix top = v.rowBlock(0, v.columns()).toDense(scratch);
        for (int j = 0; j < top.columns(); j++) {
            top.block(0, j, j, 1).clear();
            top.set(j, j, 1);
        }
        return top;
    }
}
