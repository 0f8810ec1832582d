package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.simd.Norms;
import org.randnla.support.operator.Centring;

/** Principal components: (A − 1μ)D⁻¹ ≈ UΣV*. It lives in the arena of the call that made it, and does not hold A. */
public final class Pca {
    private final Svd svd;
    private final Centring centring;
    private final Matrix mean;

    Pca(Svd svd, Centring centring, Matrix mean) {
        this.svd = svd;
        this.centring = centring;
        this.mean = mean;
    }

    /** The decomposition of the centred data, with its error. The columns of its V are the components. */
    public Svd svd() {
        return svd;
    }

    /** k. */
    public int rank() {
        return svd.rank();
    }

    /** μ: the mean of each column, as a read-only row. */
    public Matrix mean() {
        return mean.asReadOnly();
    }

    /** The diagonal of D, as a new array: the standard deviations with the divisor m − 1, or ones if not scaled. */
    public double[] scales() {
        return centring.scales().clone();
    }

    /** The variance along each component, with the divisor m − 1. */
    public double[] variances() {
        return Arrays.stream(svd.singularValues())
                .map(sigma -> sigma / (svd.rows() - 1) * sigma)
                .toArray();
    }

    /** Each component's share of the total variance. */
    public double[] varianceShares() {
        double[] values = svd.singularValues();
        double kept = Norms.of(values);
        double explained = 1 - svd.relativeError() * svd.relativeError();
        return Arrays.stream(values)
                .map(sigma -> sigma == 0 ? 0 : explained * Math.pow(sigma / kept, 2))
                .toArray();
    }

    /** The scores UΣ of the data that was analysed, m×k. */
    public Matrix scores(Arena arena) {
        Matrix scores = svd.u().toDense(arena);
        Columns.scale(svd.singularValues(), scores);
        return scores;
    }

    /**
     * The scores of any rows with the same columns.
     *
     * @throws IllegalArgumentException if the columns or the type differ, or there is NaN or infinity
     */
    public Matrix transform(LinearOperator data, Arena arena) {
        check("data", data, svd.columns());
        try (Scratch scratch = Scratch.open()) {
            Matrix scores = centring.centred(data, scratch).times(svd.v(), arena);
            Finite.requireFiniteProduct(scores);
            return scores;
        }
    }

    /** The rows, in the data's own units, that have these scores and lie in the span of the components. */
    public Matrix inverseTransform(Matrix scores, Arena arena) {
        check("scores", scores, rank());
        Matrix data = scores.times(svd.v().adjoint(), arena);
        centring.restore(data);
        return data;
    }

    private void check(String name, LinearOperator block, int columns) {
        if (block.columns() != columns || block.type() != svd.type()) {
            throw new IllegalArgumentException(name + " must be " + svd.type() + " with " + columns
                    + " columns, but is " + block.type() + " with " + block.columns());
        }
        if (block instanceof StoredMatrix stored) {
            Finite.requireFinite(name, stored);
        }
    }

    /** The rank, shape and error. */
    @Override
    public String toString() {
        return "PCA by a " + svd;
    }
}
