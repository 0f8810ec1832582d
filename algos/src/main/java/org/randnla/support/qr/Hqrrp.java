package org.randnla.support.qr;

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
 * <p>For each block, LU with partial pivoting on a sketch ΩA selects b + p candidate columns, as in Melnichenko and
 * others' BQRRP (arXiv:2507.00976). Classical pivoting among the candidates then picks and orders b. The large matrix
 * is touched only by blocked reflectors, and the sketch is drawn once and downdated.
 */
final class Hqrrp {
    /**
     * A column of ΩQ has a norm near 1. One that comes out above this is a quotient of rounding errors, and is dropped.
     */
    private static final double IMPLAUSIBLE_NORM = 8;

    /**
     * Where the LU pivots of the sketch fall by more than this factor within a block, their order matters, and the
     * slower {@code geqp3} selects the candidates. The exponent range of the type lets few blocks fall so far.
     */
    private static final double STEEP_DECAY = 100;

    /**
     * A pivot from a Gram matrix is trusted while its square exceeds this multiple of ε times its column's squared
     * norm.
     */
    private static final double GRAM_MARGIN = 1e3;

    /** A square below this might have underflowed in single precision. */
    private static final double MIN_SAFE_SQUARE = 1e-30;

    private final Matrix a;
    private final int[] pivots;

    /** The adjoint of the sketch: row j belongs to column j of the trailing matrix. */
    private final Matrix sketch;

    private final Matrix workspace;

    private Hqrrp(Matrix a, int samples, Scratch scratch) {
        this.a = a;
        this.pivots = Selection.range(0, a.columns());
        this.sketch = Matrix.zeros(a.type(), a.columns(), samples, scratch);
        this.workspace = Matrix.zeros(a.type(), a.columns(), samples, scratch);
    }

    /** Factors a finite, column-major A. */
    static QrFactors factorInPlace(Matrix a, EarlyStop stop, Blocking blocking, RunContext context, Arena arena) {
        int steps = stop.maxSteps(a);
        int block = Math.clamp(steps, 1, blocking.sizeFor(a, stop.target()));
        int candidates = (int) Math.min((long) block + blocking.oversampling(), a.columns());
        Matrix t = Matrix.zeros(a.type(), block, steps, arena);
        try (Scratch scratch = Scratch.open()) {
            Hqrrp qr = new Hqrrp(a, candidates, scratch);
            if (candidates < a.columns()) {
                context.sample(a.adjoint(), qr.sketch);
            }
            int done = 0;
            while (stop.continues(a, done)) {
                context.advance(stop.progress(a, done));
                int width = Math.min(block, steps - done);
                qr.step(done, width, t.block(0, done, width, width));
                done += width;
            }
            Reflectors q = new Reflectors(a.columnBlock(0, steps), t);
            return QrFactors.packed(a, new Pivoting.Factors(q, qr.pivots), stop.keep(a, done), QrMethod.HQRRP);
        }
    }

    private void step(int done, int width, Matrix t) {
        Matrix trailing = EarlyStop.trailing(a, done);
        int candidates = Math.min(sketch.columns(), trailing.columns());
        if (candidates < trailing.columns()) {
            selectCandidates(done);
        }
        moveToFront(done, classicalOrder(trailing.columnBlock(0, candidates), width), width, candidates);

        Matrix rest = trailing.columnBlock(width, trailing.columns() - width);
        Lapack.qrInPlace(trailing.columnBlock(0, width), t).applyAdjointInPlace(rest);
        if (sketch.columns() < rest.columns()) {
            downdate(done, trailing.block(0, 0, width, width), rest.rowBlock(0, width));
        }
    }

    /** Moves the columns that the sketch selects to the front of the trailing matrix. */
    private void selectCandidates(int done) {
        Matrix copy = workspace.rowBlock(done, a.columns() - done);
        copy.copyFrom(sketch.rowBlock(done, copy.rows()));
        int[] swaps = Pivoting.luInPlace(copy);
        int last = swaps.length - 1;
        if (Dense.magnitude(copy, 0, 0) > STEEP_DECAY * Dense.magnitude(copy, last, last)) {
            Matrix wide = Matrix.wrap(workspace.segment(), a.type(), copy.columns(), copy.rows(), Order.COLUMN_MAJOR);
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

    /**
     * The first pivots that {@code geqp3} would choose in a panel: by pivoted Cholesky of its Gram matrix, where that
     * is accurate enough.
     */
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
                                        > Math.max(MIN_SAFE_SQUARE, margin * squares[order[j]]))) {
                    return order;
                }
            }
            Matrix copy = panel.toDense(scratch);
            Lapack.qrInPlace(copy, scratch);
            return Pivoting.qrInPlace(Dense.upperTriangle(copy, scratch), scratch).pivots;
        }
    }

    private void moveToFront(int done, int[] order, int count, int candidates) {
        int[] columnAt = Selection.range(0, candidates);
        int[] positionOf = columnAt.clone();
        for (int i = 0; i < count; i++) {
            int from = positionOf[order[i]];
            swap(done + i, done + from);
            columnAt[from] = columnAt[i];
            positionOf[columnAt[from]] = from;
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
        int nonzeroPivots = 0;
        while (nonzeroPivots < r11.rows() && Dense.magnitude(r11, nonzeroPivots, nonzeroPivots) > 0) {
            nonzeroPivots++;
        }
        Matrix sketchOfQ = sketch.rowBlock(done, nonzeroPivots);
        Blas.solveTriangularInPlace(
                LOWER, r11.block(0, 0, nonzeroPivots, nonzeroPivots).adjoint(), sketchOfQ);
        if (!(sketchOfQ.frobeniusNorm() <= IMPLAUSIBLE_NORM * Math.sqrt(nonzeroPivots))) {
            for (int i = 0; i < nonzeroPivots; i++) {
                if (!(sketchOfQ.rowBlock(i, 1).frobeniusNorm() <= IMPLAUSIBLE_NORM)) {
                    sketchOfQ.rowBlock(i, 1).clear();
                }
            }
        }
        Blas.gemm(
                -1,
                r12.rowBlock(0, nonzeroPivots).adjoint(),
                sketchOfQ,
                1,
                sketch.rowBlock(done + r11.rows(), r12.columns()));
    }
}
