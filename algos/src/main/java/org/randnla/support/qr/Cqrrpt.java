package org.randnla.support.qr;

import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Optional;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.basis.InvertedTriangle;

/**
 * Cholesky QR with randomization and pivoting for tall matrices, of Melnichenko and others (arXiv:2311.08316).
 *
 * <p>A pivoted QR of a sketch gives the pivots and a preconditioner R₀. A[:, pivots]·R₀⁻¹ is then well conditioned, so
 * Cholesky QR factors it accurately. That is verified, not assumed: if the sketch has lost rank or is distorted, there
 * is no result, and the caller turns to Householder QR.
 */
final class Cqrrpt {
    /** A sketch of 2n rows leaves a condition number near 6. */
    static final int SKETCH_RATIO = 2;

    /**
     * Cholesky QR loses orthogonality as the square of {@link InvertedTriangle#scaledCondition}. A good sketch leaves
     * 1.4.
     */
    private static final double SAFE_CONDITION = 3;

    /** If the sketch shrank some direction by more than this, its pivots may hide the rank. */
    private static final double SAFE_DISTORTION = 8;

    /**
     * If the scaled condition number of the sketch is at most this, A needs no preconditioner, and a third of the flops
     * are saved.
     */
    private static final double MILD_CONDITION = 1.8;

    /** Column norms within this power of two of 1 can be squared in single precision. */
    private static final int SAFE_EXPONENT = 40;

    private static final int COPY_ROWS = 256;

    private Cqrrpt() {}

    /** Factors a finite A with at least 2n rows in {@code q}, which has its shape, or leaves garbage there. */
    static Optional<QrFactors> tryFactor(Matrix a, EarlyStop stop, RunContext context, Matrix q, Arena arena) {
        int n = a.columns();
        try (Scratch scratch = Scratch.open()) {
            Matrix sketch = Matrix.zeros(a.type(), SKETCH_RATIO * n, n, scratch);
            context.preferring(EmbeddingKind.sparseSign(4)).sample(a.adjoint(), sketch.adjoint());
            QrFactors ofSketch = QrDriver.complete(
                            RunContext.DEFAULT.withSeed(context.forStep(0).seed()))
                    .factorInPlace(sketch, scratch);
            int[] pivots = ofSketch.pivots();
            Matrix preconditioner = ofSketch.formR(scratch);
            InvertedTriangle first = new InvertedTriangle(preconditioner, scratch);
            double conditioning = first.scaledCondition();
            if (!(conditioning * a.type().epsilon() * Math.sqrt(n) < 0.1)) {
                return Optional.empty();
            }

            context.advance(0.1);
            copyColumns(a, pivots, q);
            boolean precondition = conditioning > MILD_CONDITION || !canBeSquared(ofSketch.diagonal());
            if (precondition) {
                first.divide(q);
            }

            context.advance(0.4);
            Matrix cholesky = Matrix.zeros(a.type(), n, n, scratch);
            Blas.gram(1, q, 0, UPPER, cholesky);
            if (!Double.isFinite(cholesky.frobeniusNorm()) || !Lapack.tryCholeskyInPlace(cholesky)) {
                return Optional.empty();
            }
            InvertedTriangle second = new InvertedTriangle(cholesky, scratch);
            if (!(second.scaledCondition() <= SAFE_CONDITION) || (precondition && isDistorted(cholesky))) {
                return Optional.empty();
            }

            context.advance(0.7);
            // The factor is well conditioned, so multiplying by its inverse is as accurate as solving, and faster.
            second.multiplyByInverse(q);
            Matrix r = (precondition ? preconditioner : cholesky).toDense(arena);
            if (precondition) {
                Blas.multiplyTriangularInPlace(UPPER, cholesky, r);
            }
            return Optional.of(QrFactors.explicit(q, r, pivots, stop.keep(r, n), QrMethod.CQRRPT));
        }
    }

    /**
     * Sets Q to A[:, pivots]. A row-major A is copied in blocks of rows, whose cache lines then serve several columns.
     */
    private static void copyColumns(Matrix a, int[] pivots, Matrix q) {
        int height = a.order() == Order.COLUMN_MAJOR ? a.rows() : COPY_ROWS;
        for (long first = 0; first < a.rows(); first += height) {
            int rows = (int) Math.min(height, a.rows() - first);
            for (int j = 0; j < pivots.length; j++) {
                q.block((int) first, j, rows, 1).copyFrom(a.block((int) first, pivots[j], rows, 1));
            }
        }
    }

    private static boolean isDistorted(Matrix cholesky) {
        return IntStream.range(0, cholesky.rows()).anyMatch(j -> cholesky.getReal(j, j) > SAFE_DISTORTION);
    }

    private static boolean canBeSquared(double[] diagonal) {
        for (double size : diagonal) {
            if (Math.abs(Math.getExponent(size)) > SAFE_EXPONENT) {
                return false;
            }
        }
        return true;
    }
}
