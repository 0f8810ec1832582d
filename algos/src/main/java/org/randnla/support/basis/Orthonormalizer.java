package org.randnla.support.basis;

import static org.randnla.Triangle.UPPER;

import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;

/**
 * Extends an orthonormal basis Q by a block W: factors W = QC + ŴR, with Ŵ orthonormal and orthogonal to Q.
 *
 * <p>A round is one block Gram–Schmidt projection and one Cholesky QR. It measures how much it has amplified rounding
 * errors, and rounds repeat until one has not; that is usually the first or second. Where Cholesky QR is unsafe,
 * Householder QR takes its place. Where W is rank-deficient, Ŵ is completed with random directions, so a basis stays
 * orthonormal past the rank of the matrix that it samples.
 */
public final class Orthonormalizer {
    /** A round loses orthogonality within the block in proportion to the square of its amplification. */
    private static final double MAX_AMPLIFICATION_WITHIN_BLOCK = 2;

    /** It loses orthogonality to Q in proportion to the amplification itself. */
    private static final double MAX_AMPLIFICATION_AGAINST_BASIS = 16;

    /** Errors in Q pass to Ŵ multiplied by CR⁻¹, and must not grow from block to block. */
    private static final double MAX_COUPLING = 0.5;

    /** Blocks whose norm is further from 1 than this power of two are rescaled, so that squares stay in range. */
    private static final int SAFE_EXPONENT = 20;

    /** A squared column norm below this might have underflowed in single precision. */
    private static final double MIN_SQUARED_NORM = 1e-28;

    private static final int MAX_ROUNDS = 12;

    private final RandomStream noise;
    private long draws;

    public Orthonormalizer(RunContext context) {
        this.noise = context.stream("completion");
    }

    /** Overwrites the column-major W with an orthonormal basis of its range. */
    public void orthonormalize(Matrix w) {
        orthonormalize(w.columnBlock(0, 0), w);
    }

    /** Overwrites the column-major W with Ŵ. */
    public void orthonormalize(Matrix q, Matrix w) {
        try (Scratch scratch = Scratch.open()) {
            orthonormalize(q, w, Matrix.zeros(w.type(), q.columns() + w.columns(), w.columns(), scratch));
        }
    }

    /** Overwrites the column-major W with Ŵ, and adds the stacked [C; R] to {@code coefficients}. */
    public void orthonormalize(Matrix q, Matrix w, Matrix coefficients) {
        int b = w.columns();
        double norm = Finite.normOfProduct(w);
        double scale = rescale(w, norm);

        try (Scratch scratch = Scratch.open()) {
            Matrix c = Matrix.zeros(w.type(), q.columns(), b, scratch);
            Matrix r = Matrix.zeros(w.type(), b, b, scratch);
            // The original block is QC + W·product, throughout.
            Matrix product = Matrix.identity(w.type(), b, b, scratch);
            Matrix total = Matrix.zeros(w.type(), q.columns(), b, scratch);
            double scaledNorm = norm / scale;
            if (norm == 0) {
                addNoise(1, w);
                product.clear();
                scaledNorm = 1;
            }
            NextStep next = NextStep.PROJECT;
            for (int round = 0; next != NextStep.DONE; round++) {
                if (round == MAX_ROUNDS) {
                    throw new NumericalException("cannot extend a basis of " + q + " by " + b + " columns in "
                            + MAX_ROUNDS + " rounds of orthogonalization; try another seed"
                            + (w.type().isSingle() ? ", or double precision" : ""));
                }
                c.clear();
                if (next == NextStep.PROJECT) {
                    q.applyAdjoint(w, c);
                    Blas.gemm(-1, q, c, 1, w);
                    Blas.gemm(1, c, product, 1, total);
                }
                next = normalize(w, c, r, round == 0 ? scaledNorm : 1);
                Blas.multiplyTriangularInPlace(UPPER, r, product);
            }
            Blas.add(scale, total, 1, coefficients.rowBlock(0, q.columns()));
            Blas.add(scale, product, 1, coefficients.rowBlock(q.columns(), b));
        }
    }

    /**
     * One round alone, which leaves W orthonormal to a few digits at least: enough between power steps. Sets the square
     * {@code r} to a multiple of R.
     */
    public void condition(Matrix w, Matrix r) {
        double norm = Finite.normOfProduct(w);
        normalize(w, r.rowBlock(0, 0), r, norm == 0 ? 1 : norm / rescale(w, norm));
    }

    /** Divides W by a power of two if its norm is far from 1, and returns the divisor. */
    private static double rescale(Matrix w, double norm) {
        int exponent = norm == 0 ? 0 : Math.getExponent(norm);
        double scale = Math.abs(exponent) > SAFE_EXPONENT ? Math.scalb(1.0, Math.clamp(exponent, -1000, 1000)) : 1;
        Blas.scale(1 / scale, w);
        return scale;
    }

    /** What a round leaves to do. */
    private enum NextStep {
        PROJECT,
        NORMALIZE,
        DONE
    }

    /** Factors W = ŴR, where W had the norm {@code scaledNorm} before QC was subtracted. */
    private NextStep normalize(Matrix w, Matrix c, Matrix r, double scaledNorm) {
        int b = w.columns();
        try (Scratch scratch = Scratch.open()) {
            r.clear();
            Blas.gram(1, w, 0, UPPER, r);
            // The column norms before the projection, which set the size of each column's rounding errors.
            Matrix errors = Matrix.zeros(w.type(), b, b, scratch);
            boolean safe = true;
            for (int j = 0; j < b; j++) {
                safe &= r.getReal(j, j) > MIN_SQUARED_NORM;
                errors.set(
                        j,
                        j,
                        Math.hypot(
                                Math.sqrt(r.getReal(j, j)), c.columnBlock(j, 1).frobeniusNorm()));
            }
            if (safe && Lapack.tryCholeskyInPlace(r)) {
                Dense.divideByUpper(errors, r);
                double amplification = errors.frobeniusNorm() / Math.sqrt(b);
                if (amplification * Math.sqrt(b * w.type().epsilon()) < 0.1) {
                    Dense.divideByUpper(w, r);
                    Dense.divideByUpper(c, r);
                    if (c.rows() > 0
                            && (amplification > MAX_AMPLIFICATION_AGAINST_BASIS || c.frobeniusNorm() > MAX_COUPLING)) {
                        return NextStep.PROJECT;
                    }
                    return amplification > MAX_AMPLIFICATION_WITHIN_BLOCK ? NextStep.NORMALIZE : NextStep.DONE;
                }
            }
            // Noise at the level of rounding gives dependent columns a random direction, where Householder QR alone
            // might choose one inside Q, and choose it again in every round.
            addNoise(w.type().epsilon() * scaledNorm, w);
            Reflectors reflectors = Lapack.qrInPlace(w, scratch);
            r.copyFrom(Dense.upperTriangle(w, scratch));
            reflectors.form(w);
            return c.rows() > 0 ? NextStep.PROJECT : NextStep.DONE;
        }
    }

    private void addNoise(double norm, Matrix w) {
        try (Scratch scratch = Scratch.open()) {
            Matrix g = noise.child(draws++).gaussian(w.type(), w.rows(), w.columns(), scratch);
            Blas.add(norm / Math.sqrt((double) w.storedEntries()), g, 1, w);
        }
    }
}
