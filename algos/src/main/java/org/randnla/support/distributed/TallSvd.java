package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.Checks;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.Norms;
import org.randnla.support.RunContext;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.error.TruncationError;
import org.randnla.support.error.ValueErrors;
import org.randnla.support.krylov.BlockLanczos;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.krylov.RitzConvergence;
import org.randnla.support.krylov.RitzPairs;
import org.randnla.support.krylov.SvdStoppingRule;

/**
 * The randomized SVD of a distributed matrix, by block Lanczos (§11.7) on A*A. Only the basis of n rows is kept, and one
 * pass takes both products.
 *
 * <p>The Ritz values of A*A give singular values only down to about 10⁻⁴·σ₁. The basis is accurate far below that, since
 * the rounding error of a product lies along the dominant directions, which orthogonalization removes. So smaller values
 * come from a QR factorization of A times the basis, at one more pass for each step.
 */
public final class TallSvd {
    /** One for the column statistics and A*AΩ together, and one product with the basis. */
    public static final int MIN_PASSES = 2;

    /** The kernels of both dense and sparse products take so many columns at a time. */
    private static final int BLOCK_MULTIPLE = 8;

    /** The excess over the optimal error is at most this multiple of the prediction made after the half step. */
    private static final double SAFETY_FACTOR = 5;

    /** Down to this fraction of σ₁, a singular value that comes from a Ritz value of A*A has nine digits. */
    private static final double GRAM_RESOLUTION = 3e-4;

    /** The precision of the values that come from a QR factorization instead, as a multiple of ε. */
    private static final double QR_EPSILONS = 64;

    /** The singular values of A on a basis, and the coordinates of their right vectors. */
    private static final class RitzApproximation {
        final double[] values;
        final Matrix vectors;

        RitzApproximation(double[] values, Matrix vectors) {
            this.values = values;
            this.vectors = vectors;
        }
    }

    private final TallMatrix a;
    private final int rank;
    private final RunContext context;

    /** A power of two near 1/‖A‖, which keeps squares from overflow and underflow. */
    private final double scale;

    private TallSvd(TallMatrix a, int rank, RunContext context) {
        this.a = a;
        this.rank = rank;
        this.context = context;
        scale = Columns.powerOfTwoScale(a.norm());
    }

    /** Decomposes A. {@code result} makes what is returned, or what a {@link NotConvergedException} carries. */
    public static <T> T compute(
            Partitions partitions,
            TallMatrix.Preprocessing preprocessing,
            int rank,
            int oversampling,
            SvdStoppingRule stopping,
            RunContext context,
            BiFunction<TallMatrix, TallFactors, T> result) {
        int n = partitions.columns();
        LanczosPlan plan = LanczosPlan.withBlock(
                Checks.between("rank", rank, 1, n),
                BLOCK_MULTIPLE * Math.ceilDiv((long) rank + oversampling, BLOCK_MULTIPLE));
        boolean direct = plan.keep() + 2L * plan.block() > n;
        WireArrays.checkSize("the result of a pass at rank " + rank, (double) n * (direct ? n : plan.block()));
        TallMatrix a = new TallMatrix(partitions, preprocessing, direct ? 0 : plan.block(), context.seed());
        TallFactors.checkRank(rank, a.rows(), n);
        TallSvd svd = new TallSvd(a, rank, context);
        T output = direct
                ? result.apply(a, svd.byTsqr())
                : svd.iterate(plan, stopping, factors -> result.apply(a, factors));
        context.finish();
        return output;
    }

    /** For a matrix with hardly more columns than the basis would have, one QR factorization is cheaper, and exact. */
    private TallFactors byTsqr() {
        context.advance(0.5);
        int n = a.columns();
        try (Scratch scratch = Scratch.open()) {
            DenseSvd svd = DenseSvd.of(a.triangle(Matrix.identity(FLOAT64, n, n, scratch), scratch), scratch);
            return factors(
                    svd.values(),
                    svd.v().columnBlock(0, rank),
                    TruncationError.relativeTailNorms(svd.values(), 0)[rank],
                    rank);
        }
    }

    private <T> T iterate(LanczosPlan plan, SvdStoppingRule stopping, Function<TallFactors, T> result) {
        int capacity = Math.min(a.columns(), plan.capacity() + plan.block());
        NativeMemory.checkAvailable((double) a.columns() * (capacity + plan.keep()) * Double.BYTES);
        boolean adaptive = stopping.passes() == 0;
        int limit = adaptive ? stopping.maxPasses() : stopping.passes();
        RitzConvergence convergence = new RitzConvergence(FLOAT64.epsilon(), a.norm());
        try (Scratch scratch = Scratch.open()) {
            BlockLanczos krylov = new BlockLanczos(FLOAT64, a.columns(), plan.block(), capacity, context, scratch);
            reportProgress();
            krylov.start(image -> a.sampleGram(context.seed(), scale, image));
            for (boolean restarted = false; ; ) {
                reportProgress();
                krylov.extend(this::gram);
                try (Scratch step = Scratch.open()) {
                    RitzApproximation ritz = rayleighRitz(krylov, step);
                    boolean fromGram = isResolved(ritz.values, rank);
                    convergence.setEpsilon(FLOAT64.epsilon() * (fromGram ? 1 / GRAM_RESOLUTION : QR_EPSILONS));
                    convergence.observe(ritz.values, restarted);
                    if (fromGram) {
                        convergence.observe(afterHalfStep(krylov, ritz, plan.keep()), restarted);
                    }
                    boolean converged = adaptive && SAFETY_FACTOR * convergence.excess(rank) <= stopping.accuracy();
                    if (converged || a.passes() >= limit) {
                        Matrix v = krylov.basis().times(ritz.vectors.columnBlock(0, rank), step);
                        double error = error(ritz.values, v);
                        int reliable = converged && stopping.resolvesValues()
                                ? rank
                                : reliableValues(ritz.values, error, convergence);
                        TallFactors factors = factors(ritz.values, v, error, reliable);
                        if (adaptive && !converged) {
                            throw stopping.failure(factors.passes(), factors.relativeError(), result.apply(factors));
                        }
                        return result.apply(factors);
                    }
                    if (krylov.isFull()) {
                        double[] squares = Arrays.stream(ritz.values)
                                .map(sigma -> Math.pow(sigma * scale, 2))
                                .toArray();
                        krylov.restart(squares, ritz.vectors.columnBlock(0, plan.keep()));
                        restarted = true;
                    }
                }
            }
        }
    }

    /** Multiplies by (sA)*(sA), where s is {@link #scale}. */
    private double[] gram(Matrix x, Matrix image) {
        try (Scratch scratch = Scratch.open()) {
            Matrix scaled = x.toDense(scratch);
            Blas.scale(scale, scaled);
            double[] norms = a.gram(scaled, image);
            Blas.scale(scale, image);
            return norms;
        }
    }

    private RitzApproximation rayleighRitz(BlockLanczos krylov, Arena arena) {
        RitzPairs pairs = new RitzPairs(krylov.projection(), 1, arena);
        double[] values = singularValuesFrom(pairs.values);
        if (isResolved(values, rank)) {
            return new RitzApproximation(values, pairs.vectors);
        }
        int resolved = (int) Arrays.stream(values)
                .filter(value -> value > GRAM_RESOLUTION * values[0])
                .count();
        WireArrays.checkSize(
                "a rank above " + resolved + " needs a pass with the whole basis of " + krylov.size()
                        + " vectors, which",
                (double) krylov.basis().storedEntries());
        DenseSvd svd = DenseSvd.of(a.triangle(krylov.basis(), arena), arena);
        return new RitzApproximation(svd.values(), svd.v());
    }

    private double[] singularValuesFrom(double[] squares) {
        return Arrays.stream(squares)
                .map(square -> Math.sqrt(Math.max(0, square)) / scale)
                .toArray();
    }

    private static boolean isResolved(double[] values, int count) {
        return values[count - 1] > GRAM_RESOLUTION * values[0];
    }

    /**
     * The singular values of U*A = [Σ, Σ⁻¹E*]·[V, V₊]*, for the leading Ritz triplets and their residuals V₊E. They are what
     * half a further step, the product with A* alone, would give, so they measure convergence without another pass.
     */
    private double[] afterHalfStep(BlockLanczos krylov, RitzApproximation ritz, int maxCount) {
        int count = Math.min(maxCount, krylov.size());
        while (!isResolved(ritz.values, count)) {
            count--;
        }
        double[] sigma =
                Arrays.stream(ritz.values, 0, count).map(value -> value * scale).toArray();
        try (Scratch scratch = Scratch.open()) {
            Matrix residuals = krylov.residuals(ritz.vectors.columnBlock(0, count), scratch);
            Columns.scale(Columns.reciprocals(sigma), residuals);
            Matrix diagonal = Matrix.zeros(FLOAT64, count, count, scratch);
            Dense.setDiagonal(sigma, diagonal);
            double[] improved = DenseSvd.valuesOf(Dense.concatenateColumns(diagonal, residuals.adjoint(), scratch));
            return IntStream.range(0, ritz.values.length)
                    .mapToDouble(j -> j < improved.length ? improved[j] / scale : ritz.values[j])
                    .toArray();
        }
    }

    /** ‖A − AVV*‖/‖A‖. If it is too small to follow from ‖A‖² − Σσⱼ², one more pass estimates it from probes (§12.1). */
    private double error(double[] values, Matrix v) {
        double error = TruncationError.fromNorm(a.norm(), values, rank, FLOAT64.epsilon());
        if (!Double.isNaN(error)) {
            return error;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix probes = ErrorProbes.draw(FLOAT64, v.rows(), ErrorProbes.FOR_REPORT, context, scratch);
            Blas.gemm(-1, v, v.adjoint().times(probes, scratch), 1, probes);
            double[] norms = gram(probes, probes.toDense(scratch));
            return TruncationError.relative(Norms.of(norms) / scale, Norms.of(values, 0, rank));
        }
    }

    /** The error of the truncation and Pythagoras both bound the residual of the whole basis. */
    private int reliableValues(double[] values, double error, RitzConvergence convergence) {
        double residual = Math.min(
                error * a.norm(),
                ErrorEstimate.byPythagoras(a.norm(), Norms.of(values), FLOAT64.epsilon())
                        .bound());
        return ValueErrors.reliableInProjection(values, rank, residual, convergence::valueError);
    }

    private TallFactors factors(double[] ritzValues, Matrix v, double error, int reliableValues) {
        double[] values = Arrays.copyOf(ritzValues, rank);
        try (Scratch scratch = Scratch.open()) {
            Matrix w = v.toDense(scratch);
            Columns.scale(TallFactors.pseudoinverse(values, Norms.of(values, 0, rank)), w);
            return new TallFactors(a.rows(), values, v, w, error, a.passes(), reliableValues);
        }
    }

    private void reportProgress() {
        context.advance(a.passes() / (a.passes() + 4.0));
    }
}
