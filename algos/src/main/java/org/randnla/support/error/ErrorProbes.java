package org.randnla.support.error;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.RunContext;

/** One product AG with Gaussian probes, against which any number of approximations can be measured (§12.1). */
public final class ErrorProbes {
    /** The estimate's relative standard deviation is at most 1/√(2·16), or 18%. */
    public static final int FOR_REPORT = 16;

    /** With fewer probes the bound is looser, and the rank that it adds costs more than further probes do. */
    public static final int FOR_TOLERANCE = 32;

    private final Matrix probes;
    private final Matrix sample;

    public ErrorProbes(LinearOperator a, int count, RunContext context, Arena arena) {
        this(draw(a.type(), a.columns(), count, context, arena), a, arena);
    }

    private ErrorProbes(Matrix probes, LinearOperator a, Arena arena) {
        this.probes = probes;
        sample = a.times(probes.asReadOnly(), arena);
        Finite.requireFiniteProduct(sample);
    }

    /** Scaled so that E‖AG‖² = ‖A‖². */
    public static Matrix draw(ElementType type, int rows, int count, RunContext context, Arena arena) {
        Matrix g = Matrix.zeros(type, rows, count, arena);
        context.stream("probes").fillGaussian(1 / Math.sqrt(count), 0, g);
        return g;
    }

    /** G. */
    public Matrix probes() {
        return probes;
    }

    /** AG. */
    public Matrix sample() {
        return sample;
    }

    /** An estimate of ‖A‖. */
    public double norm() {
        return sample.frobeniusNorm();
    }

    /** ‖A − Â‖. */
    public ErrorEstimate of(LinearOperator approximation) {
        try (Scratch scratch = Scratch.open()) {
            Matrix difference = approximation.times(probes, scratch);
            Blas.add(1, sample, -1, difference);
            return ErrorEstimate.ofSample(difference);
        }
    }

    /** ‖A − QQ*A‖. */
    public ErrorEstimate ofProjection(Matrix q) {
        try (Scratch scratch = Scratch.open()) {
            Matrix difference = sample.toDense(scratch);
            Blas.gemm(-1, q, q.adjoint().times(sample, scratch), 1, difference);
            return ErrorEstimate.ofSample(difference);
        }
    }

    /** ‖A − Â‖/‖A‖ for an Â of known norm that need not be a projection of A. ‖A‖ is NaN if unknown. */
    public double relativeError(LinearOperator approximation, double approximateNorm, double norm) {
        double error = of(approximation).likely();
        try (Scratch scratch = Scratch.open()) {
            double normOfA = Double.isNaN(norm)
                    ? controlledNorm(
                            norm(), approximation.times(probes, scratch).frobeniusNorm(), approximateNorm)
                    : norm;
            return error == 0 ? 0 : error / normOfA;
        }
    }

    /**
     * ‖A‖ from ‖AG‖, ‖ÂG‖ and ‖Â‖, with Â as a control variate: the probes estimate only ‖A‖² − ‖Â‖², which varies far
     * less.
     */
    public static double controlledNorm(double sampled, double approximateSampled, double approximate) {
        double square = 1 + Math.pow(approximate / sampled, 2) - Math.pow(approximateSampled / sampled, 2);
        return square > 0.1 ? sampled * Math.sqrt(square) : sampled;
    }
}
