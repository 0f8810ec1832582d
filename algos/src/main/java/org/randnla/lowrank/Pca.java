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

    /**
     * The decomposition of the centred and scaled data, with its error. The columns of its V, n×k, are the components.
     */
    public Svd svd() {
        return svd;
    }

    /** k, the number of components. It is 0 if a tolerance was asked of constant data. */
    public int rank() {
        return svd.rank();
    }

    /** μ: the mean of each column, as a read-only 1×n view. */
    public Matrix mean() {
        return mean.asReadOnly();
    }

    /**
     * The n entries of the diagonal D, as a new array: the standard deviations with the divisor m − 1, or 1 for a
     * {@linkplain RandomizedPca#scaled constant} column and for data that is not scaled.
     */
    public double[] scales() {
        return centring.scales();
    }

    /** The variance σⱼ²/(m − 1) along each component, in descending order, as a new array. */
    public double[] variances() {
        return Centring.variances(svd.singularValues(), svd.rows());
    }

    /**
     * Each component's fraction of the total variance, as a new array. They sum to 1 − e² for the {@linkplain
     * Svd#relativeError relative error} e, and are estimates where that is one; or they are all 0, for constant data.
     */
    public double[] varianceShares() {
        double[] values = svd.singularValues();
        double kept = Norms.of(values);
        double explained = 1 - svd.relativeError() * svd.relativeError();
        return Arrays.stream(values)
                .map(sigma -> sigma == 0 ? 0 : explained * Math.pow(sigma / kept, 2))
                .toArray();
    }

    /** The scores UΣ of the data that was analysed, as a new column-major m×k matrix in {@code arena}. */
    public Matrix scores(Arena arena) {
        Matrix scores = svd.u().toDense(arena);
        Columns.scale(svd.singularValues(), scores);
        return scores;
    }

    /**
     * The scores (X − 1μ)D⁻¹V of other observations X, with the means and scales of the data that was analysed.
     *
     * @param data r×n, for any r; left unchanged
     * @return a new column-major r×k matrix in {@code arena}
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

    /**
     * The observations SV*D + 1μ, in the data's own units, that have the scores S and no part outside the components.
     *
     * @param scores r×k, for any r; left unchanged
     * @return a new column-major r×n matrix in {@code arena}
     * @throws IllegalArgumentException unless the scores are finite, and have k columns and the type of the data
     */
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
