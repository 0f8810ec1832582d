package org.randnla.factor;

import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;

/**
 * Householder QR with randomized pivoting (§16.6), in place.
 *
 * <p>For each block, LU with partial pivoting on a sketch ΩA nominates b + p columns, as in Melnichenko and others'
 * BQRRP (arXiv:2507.00976). Classical pivoting among those columns themselves then picks and orders b. The large matrix
 * is touched only by blocked reflectors, and the sketch is drawn once and downdated.
 */
final class Hqrrp {
    /** A column of ΩQ has a norm near 1. One that comes out above this is the quotient of two rounding errors. */
    private static final double IMPLAUSIBLE_NORM = 8;

    /**
     * Where the sketch's pivots fall by more than this within a block, each one counts, and the slower {@code geqp3}
     * nominates. The range of the type lets few blocks fall so far.
     */
    private static final double STEEP = 100;

    /** Pivots from a Gram matrix are trusted while their squares keep this many roundings of their column's. */
    private static final double GRAM_MARGIN = 1e3;

    /** A square below this might have underflowed in single precision. */
    private static final double LEAST_SQUARE = 1e-30;

    private final Matrix a;
    private final int[] pivots;

    /** The adjoint of the sketch: row j belongs to column j of the trailing matrix. */
    private final Matrix sketch;

    private final Matrix spare;

    private Hqrrp(Matrix a, int samples, Scratch scratch) {
        this.a = a;
        this.pivots = Selection.range(0, a.columns());
        this.sketch = Matrix.zeros(a.type(), a.columns(), samples, scratch);
        this.spare = Matrix.zeros(a.type(), a.columns(), samples, scratch);
    }

    /** Factors a finite, column-major A whose Frobenius norm is {@code norm}. */
    static Qr factorInPlace(
            Matrix a, double norm, Extent extent, int blockSize, int oversampling, RunContext context, Arena arena) {
        int steps = extent.mostSteps(a);
        int block = Math.clamp(steps, 1, blockSize);
        int candidates = (int) Math.min((long) block + oversampling, a.columns());
        Matrix t = Matrix.zeros(a.type(), block, steps, arena);
        try (Scratch scratch = Scratch.open()) {
            Hqrrp qr = new Hqrrp(a, candidates, scratch);
            if (candidates < a.columns()) {
                context.sample(a.adjoint(), qr.sketch);
            }
            int done = 0;
            while (done < steps && !extent.isMet(a, done, norm)) {
                context.advance(Extent.share(a, done, steps));
                int width = Math.min(block, steps - done);
                qr.step(done, width, t.block(0, done, width, width));
                done += width;
            }
            Reflectors q = new Reflectors(a.columnBlock(0, steps), t);
            return Qr.packed(a, new Pivoting.Factors(q, qr.pivots), extent.cut(a, done, norm), PivotedQr.Method.HQRRP);
        }
    }

    private void step(int done, int width, Matrix t) {
        Matrix trailing = Extent.trailing(a, done);
        int candidates = Math.min(sketch.columns(), trailing.columns());
        if (candidates < trailing.columns()) {
            nominate(done);
        }
        moveToFront(done, classicalOrder(trailing.columnBlock(0, candidates), width), width, candidates);

        Matrix rest = trailing.columnBlock(width, trailing.columns() - width);
        Lapack.qrInPlace(trailing.columnBlock(0, width), t).applyAdjointInPlace(rest);
        if (sketch.columns() < rest.columns()) {
            downdate(done, trailing.block(0, 0, width, width), rest.rowBlock(0, width));
        }
    }

    private void nominate(int done) {
        Matrix copy = spare.rowBlock(done, a.columns() - done);
        copy.copyFrom(sketch.rowBlock(done, copy.rows()));
        int[] swaps = Pivoting.luInPlace(copy);
        int last = swaps.length - 1;
        if (Dense.magnitude(copy, 0, 0) > STEEP * Dense.magnitude(copy, last, last)) {
            Matrix wide = Matrix.wrap(spare.segment(), a.type(), copy.columns(), copy.rows(), Order.COLUMN_MAJOR);
            wide.copyFrom(sketch.rowBlock(done, copy.rows()).adjoint());
            try (Scratch scratch = Scratch.open()) {
                moveToFront(done, Pivoting.qrInPlace(wide, scratch).pivots, swaps.length, copy.rows());
            }
            return;
        }
        for (int i = 0; i < swaps.length; i++) {
            swap(done + i, done + swaps[i]);
        }
    }

    /** The first pivots that {@code geqp3} would choose in a panel: from its Gram matrix, where that has the digits. */
    private static int[] classicalOrder(Matrix panel, int count) {
        try (Scratch scratch = Scratch.open()) {
            Matrix gram = Matrix.zeros(panel.type(), panel.columns(), panel.columns(), scratch);
            Blas.gram(1, panel, 0, UPPER, gram);
            double[] squares = IntStream.range(0, gram.rows())
                    .mapToDouble(j -> gram.getReal(j, j))
                    .toArray();
            if (Double.isFinite(gram.frobeniusNorm())) {
                int[] order = Pivoting.choleskyInPlace(gram);
                double margin = GRAM_MARGIN * panel.type().epsilon();
                if (order.length >= count
                        && IntStream.range(0, count)
                                .allMatch(j -> Math.pow(gram.getReal(j, j), 2)
                                        > Math.max(LEAST_SQUARE, margin * squares[order[j]]))) {
                    return order;
                }
            }
            Matrix copy = panel.toDense(scratch);
            Lapack.qrInPlace(copy, scratch);
            return Pivoting.qrInPlace(Dense.upperTriangle(copy, scratch), scratch).pivots;
        }
    }

    private void moveToFront(int done, int[] order, int count, int candidates) {
        int[] occupant = Selection.range(0, candidates);
        int[] place = occupant.clone();
        for (int i = 0; i < count; i++) {
            int from = place[order[i]];
            swap(done + i, done + from);
            occupant[from] = occupant[i];
            place[occupant[from]] = from;
        }
    }

    private void swap(int i, int j) {
        Pivoting.swapColumns(a, i, j);
        Pivoting.swapColumns(sketch.transpose(), i, j);
        int pivot = pivots[i];
        pivots[i] = pivots[j];
        pivots[j] = pivot;
    }

    /** With Y = ΩA, the new block has ΩQ₁ = Y₁R₁₁⁻¹, and Y₂ − ΩQ₁R₁₂ is a sketch of the trailing matrix. */
    private void downdate(int done, Matrix r11, Matrix r12) {
        int usable = 0;
        while (usable < r11.rows() && Dense.magnitude(r11, usable, usable) > 0) {
            usable++;
        }
        Matrix directions = sketch.rowBlock(done, usable);
        Blas.solveTriangularInPlace(LOWER, r11.block(0, 0, usable, usable).adjoint(), directions);
        if (!(directions.frobeniusNorm() <= IMPLAUSIBLE_NORM * Math.sqrt(usable))) {
            for (int i = 0; i < usable; i++) {
                if (!(directions.rowBlock(i, 1).frobeniusNorm() <= IMPLAUSIBLE_NORM)) {
                    directions.rowBlock(i, 1).clear();
                }
            }
        }
        Blas.gemm(
                -1,
                r12.rowBlock(0, usable).adjoint(),
                directions,
                1,
                sketch.rowBlock(done + r11.rows(), r12.columns()));
    }
}
