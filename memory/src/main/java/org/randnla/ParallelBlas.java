package org.randnla;

import static org.randnla.Triangle.UPPER;

import org.randnla.internal.Parallel;
import org.randnla.internal.Partition;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.Entrywise;
import org.randnla.internal.simd.NarrowGram;
import org.randnla.internal.simd.StridedStorage;
import org.randnla.internal.simd.ThinProduct;

/** Divides BLAS operations among the threads, into blocks for {@link SerialBlas}. {@link Blas} has checked the arguments. */
final class ParallelBlas {
    /** Reading an entry from memory takes as long as this many operations of {@code gemm}. */
    private static final int FLOPS_PER_READ = 24;

    /** Each block of C packs its factors again, which from this length on costs a few percent at most. */
    private static final int EFFICIENT_LENGTH = 1024;

    /** The most entries of a result for which each worker sums a copy of its own. */
    private static final long MAX_PARTIAL_SUM = 1 << 20;

    /** Up to this order a triangle goes to BLAS whole. Above it, most of the work is left to the faster {@code gemm}. */
    private static final int SMALL_TRIANGLE = 256;

    private ParallelBlas() {}

    /** One term of a sum over the inner dimension, which it adds to {@code beta} times {@code sum}. */
    @FunctionalInterface
    private interface Term {
        void addTo(Matrix sum, double beta, int first, int count);
    }

    private static int workers(ElementType type, double multiplications, double reads) {
        double flops = 2 * multiplications * (type.isComplex() ? 4 : 1) + FLOPS_PER_READ * reads;
        return Partition.workers(type.isSingle() ? flops / 2 : flops);
    }

    private static boolean hasLongInnerDimension(Matrix c, int inner, int workers) {
        return c.storedEntries() <= MAX_PARTIAL_SUM
                && inner / 4 >= Math.max(16 * workers, Math.max(c.rows(), c.columns()));
    }

    static void gemm(double alpha, Matrix a, Matrix b, double beta, Matrix c) {
        if (ThinProduct.beatsBlas(a.entries(), c.columns())) {
            ThinProduct.of(a.entries()).multiply(alpha, b.entries(), beta, c.entries());
            return;
        }
        if (ThinProduct.beatsBlas(b.entries().transpose(), c.rows())) {
            gemm(alpha, b.transpose(), a.transpose(), beta, c.transpose());
            return;
        }
        int workers = workers(
                c.type(), (double) c.storedEntries() * a.columns(), (double) a.storedEntries() + b.storedEntries());
        if (workers == 1) {
            SerialBlas.gemm(alpha, a, b, beta, c);
            return;
        }
        Matrix left = a.unconfined();
        Matrix right = b.unconfined();
        if (hasLongInnerDimension(c, a.columns(), workers)) {
            try (Scratch scratch = Scratch.open()) {
                Term term = (sum, scale, first, count) -> SerialBlas.gemm(
                        alpha, left.columnBlock(first, count), right.rowBlock(first, count), scale, sum);
                for (Matrix partial : partialSums(term, a.columns(), workers, beta, c, scratch)) {
                    Entrywise.combine(1, partial.entries(), 1, c.entries());
                }
            }
            return;
        }
        int gridRows = gridRows(workers, c.rows(), c.columns());
        Partition rows = Partition.among(gridRows, c.rows(), EFFICIENT_LENGTH);
        Partition columns = Partition.among(workers / gridRows, c.columns(), EFFICIENT_LENGTH);
        Matrix product = c.unconfined();
        Parallel.run(workers, rows.parts() * columns.parts(), (_, task) -> {
            int i = task % rows.parts();
            int j = task / rows.parts();
            SerialBlas.gemm(
                    alpha,
                    left.rowBlock(rows.start(i), rows.size(i)),
                    right.columnBlock(columns.start(j), columns.size(j)),
                    beta,
                    product.block(rows.start(i), columns.start(j), rows.size(i), columns.size(j)));
        });
    }

    /** The divisor of the workers that makes the blocks of C the most nearly square, so that the least is packed. */
    private static int gridRows(int workers, double m, double n) {
        int best = 1;
        for (int rows = 2; rows <= workers; rows++) {
            if (workers % rows == 0 && m / rows + n * rows / workers < m / best + n * best / workers) {
                best = rows;
            }
        }
        return best;
    }

    /** Adds the first term to βC, and returns the others, to be added in order so that the bits repeat. */
    private static Matrix[] partialSums(Term term, int inner, int workers, double beta, Matrix c, Scratch scratch) {
        Partition terms = new Partition(inner, workers);
        Matrix first = c.unconfined();
        Matrix[] others = new Matrix[workers - 1];
        for (int i = 0; i < others.length; i++) {
            others[i] = Matrix.zeros(c.type(), c.rows(), c.columns(), c.order(), scratch)
                    .unconfined();
        }
        Parallel.run(
                workers,
                workers,
                (_, i) -> term.addTo(i == 0 ? first : others[i - 1], i == 0 ? beta : 1, terms.start(i), terms.size(i)));
        return others;
    }

    static void gram(double alpha, Matrix a, double beta, Triangle triangle, Matrix c) {
        if (NarrowGram.beatsBlas(a.entries())) {
            try (Scratch scratch = Scratch.open()) {
                StridedStorage gram = NarrowGram.of(a.entries(), scratch);
                addUpperTriangle(alpha, gram, beta, (triangle == UPPER ? c : c.transpose()).entries());
            }
            return;
        }
        int n = c.rows();
        int workers = workers(c.type(), (double) c.storedEntries() * a.rows() / 2, (double) a.storedEntries());
        if (workers == 1) {
            SerialBlas.gram(alpha, a, beta, triangle, c);
            return;
        }
        Matrix tall = a.unconfined();
        Matrix upper = (triangle == UPPER ? c : c.adjoint()).unconfined();
        if (hasLongInnerDimension(c, a.rows(), workers)) {
            try (Scratch scratch = Scratch.open()) {
                Term term = (sum, scale, first, count) ->
                        SerialBlas.gram(alpha, tall.rowBlock(first, count), scale, UPPER, sum);
                for (Matrix partial : partialSums(term, a.rows(), workers, beta, upper, scratch)) {
                    addUpperTriangle(1, partial.entries(), 1, upper.entries());
                }
            }
            return;
        }
        // The columns up to n√(i/p) hold the fraction i/p of the triangle.
        int parts = Partition.among(workers, n, EFFICIENT_LENGTH).parts();
        Parallel.run(workers, parts, (_, i) -> {
            int first = (int) (n * Math.sqrt((double) i / parts));
            int count = (int) (n * Math.sqrt((i + 1.0) / parts)) - first;
            Matrix panel = tall.columnBlock(first, count);
            SerialBlas.gemm(
                    alpha, tall.columnBlock(0, first).adjoint(), panel, beta, upper.block(0, first, first, count));
            SerialBlas.gram(alpha, panel, beta, UPPER, upper.block(first, first, count, count));
        });
    }

    private static void addUpperTriangle(double alpha, StridedStorage x, double beta, StridedStorage y) {
        long n = y.rows();
        boolean byColumns = y.rowStep() <= y.columnStep();
        for (int j = 0; j < n; j++) {
            Entrywise.combine(
                    alpha,
                    byColumns ? x.block(0, j, j + 1, 1) : x.block(j, j, 1, n - j),
                    beta,
                    byColumns ? y.block(0, j, j + 1, 1) : y.block(j, j, 1, n - j));
        }
    }

    /** Overwrites B with T⁻¹B if {@code solve}, and otherwise with TB. */
    static void triangular(boolean solve, Triangle triangle, Matrix t, Matrix b) {
        int n = t.rows();
        int workers = workers(b.type(), (double) b.storedEntries() * n / 2, b.storedEntries() + (double) n * n / 2);
        if (workers == 1) {
            SerialBlas.triangular(solve, triangle, t, b);
        } else if (n > SMALL_TRIANGLE && b.columns() < workers * SMALL_TRIANGLE) {
            triangularByHalves(solve, triangle, t, b);
        } else {
            Matrix factor = t.unconfined();
            Matrix whole = b.unconfined();
            Partition columns = Partition.among(workers, b.columns(), EFFICIENT_LENGTH);
            Parallel.run(
                    Math.min(workers, columns.parts()),
                    columns.parts(),
                    (_, j) -> SerialBlas.triangular(
                            solve, triangle, factor, whole.columnBlock(columns.start(j), columns.size(j))));
        }
    }

    /** For few columns: block substitution, whose off-diagonal products are threaded. */
    private static void triangularByHalves(boolean solve, Triangle triangle, Matrix t, Matrix b) {
        Partition halves = new Partition(t.rows(), 2);
        // The rows of one half involve that half alone, and those of the other involve both.
        int free = triangle == UPPER ? 1 : 0;
        int coupled = 1 - free;
        Matrix freeRows = b.rowBlock(halves.start(free), halves.size(free));
        Matrix coupledRows = b.rowBlock(halves.start(coupled), halves.size(coupled));
        if (solve) {
            triangular(true, triangle, block(t, halves, free, free), freeRows);
            gemm(-1, block(t, halves, coupled, free), freeRows, 1, coupledRows);
            triangular(true, triangle, block(t, halves, coupled, coupled), coupledRows);
        } else {
            triangular(false, triangle, block(t, halves, coupled, coupled), coupledRows);
            gemm(1, block(t, halves, coupled, free), freeRows, 1, coupledRows);
            triangular(false, triangle, block(t, halves, free, free), freeRows);
        }
    }

    private static Matrix block(Matrix t, Partition halves, int i, int j) {
        return t.block(halves.start(i), halves.start(j), halves.size(i), halves.size(j));
    }
}
