package org.randnla.kernel;

import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;
import org.randnla.support.basis.NystromCore;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.basis.SignRule;
import org.randnla.support.krylov.RitzPairs;

/**
 * The mean of a stream of feature rows Z, and Z*Z about it, or a Nyström sketch of that. Each batch is centred by its
 * own mean, and the change in the mean adds a term of rank one, so nothing cancels and the sum stays semidefinite.
 */
final class StreamingCovariance {
    private final @Nullable Matrix omega;
    private final Matrix sum;
    private final Matrix mean;
    private long count;
    private double trace;

    /** It holds the whole matrix, and no sketch, if {@code samples} equals the number of features. */
    StreamingCovariance(ElementType type, int features, int samples, RunContext context, Arena arena) {
        if (samples < features) {
            omega = context.stream("test matrix").gaussian(type, features, samples, arena);
            new Orthonormalizer(context).orthonormalize(omega);
        } else {
            DenseEigen.checkSize(features);
            omega = null;
        }
        sum = Matrix.zeros(type, features, samples, arena);
        mean = Matrix.zeros(type, 1, features, arena);
    }

    long count() {
        return count;
    }

    /** Takes a batch, and overwrites it. */
    void add(Matrix z) {
        try (Scratch scratch = Scratch.open()) {
            Matrix ones = Dense.ones(z.type(), z.rows(), scratch);
            Matrix meanChange = Matrix.zeros(z.type(), 1, z.columns(), scratch);
            Blas.gemm(1.0 / z.rows(), ones.adjoint(), z, 0, meanChange);
            Blas.gemm(-1, ones, meanChange, 1, z);
            Blas.add(-1, mean, 1, meanChange);
            double fraction = (double) z.rows() / (double) (count + z.rows());
            addGram(1, z);
            addGram(fraction * (double) count, meanChange);
            Blas.add(fraction, meanChange, 1, mean);
            count += z.rows();
        }
    }

    private void addGram(double weight, Matrix z) {
        trace += weight * Math.pow(z.frobeniusNorm(), 2);
        if (omega == null) {
            Blas.gram(weight, z, 1, UPPER, sum);
        } else {
            try (Scratch scratch = Scratch.open()) {
                Blas.gemm(weight, z.adjoint(), z.times(omega, scratch), 1, sum);
            }
        }
    }

    /**
     * The leading components, of which those past the number of features are zero.
     *
     * @param dropped how much of the trace the features may have left out as rounding errors
     * @param make gets V and −mean·V
     */
    KernelComponents components(
            int rank, double dropped, BiFunction<Matrix, Matrix, BasisExpansion> make, Arena arena) {
        int found = Math.min(rank, sum.rows());
        double[] values = new double[rank];
        Matrix v = Matrix.zeros(sum.type(), sum.rows(), rank, arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix y = sum.toDense(scratch);
            if (omega == null) {
                Dense.mirrorUpper(y);
                RitzPairs pairs = new RitzPairs(y, 1, scratch);
                Arrays.setAll(values, j -> j < found ? Math.max(0, pairs.values[j]) : 0);
                v.columnBlock(0, found).copyFrom(pairs.vectors.columnBlock(0, found));
            } else {
                v.copyFrom(NystromCore.decompose(omega, y, values, scratch));
            }
        }
        SignRule.apply(v.columnBlock(0, found), v.block(0, 0, 0, found));
        Matrix offset = mean.times(v, arena);
        Blas.scale(-1, offset);
        double relative = KernelPca.ROUNDING_EPSILONS * sum.type().epsilon();
        double floor = dropped
                + relative * values[0] * (omega == null ? 1 : Math.sqrt(sum.rows()))
                + (double) count * Math.pow(relative * mean.frobeniusNorm(), 2);
        return new KernelComponents(make.apply(v, offset), values, count, trace, floor);
    }
}
