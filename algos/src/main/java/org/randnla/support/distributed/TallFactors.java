package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.simd.Norms;
import org.randnla.support.basis.SignRule;
import org.randnla.support.error.ValueErrors;

/** An SVD whose V is on the driver, and whose U is the product BW of a distributed matrix with a small one. */
public final class TallFactors {
    /** Down to this fraction of σ₁, dividing by σ leaves U orthonormal to twelve digits. */
    private static final double REORTHOGONALIZE_BELOW = 0.02;

    /** A singular value below this multiple of ε‖A‖ is rounding error, and determines no left singular vector. */
    private static final double RANK_THRESHOLD = 32;

    private final long rows;
    private final double[] values;
    private final double[] v;
    private final double[] w;
    private final double relativeError;
    private final int passes;
    private final int reliableValues;

    /** Normalizes the signs of the columns of V and W, in place. */
    TallFactors(long rows, double[] values, Matrix v, Matrix w, double relativeError, int passes, int reliableValues) {
        SignRule.applyByV(w, v);
        this.rows = rows;
        this.values = values;
        this.v = WireArrays.of(v);
        this.w = WireArrays.of(w);
        this.relativeError = relativeError;
        this.passes = passes;
        this.reliableValues = Math.min(reliableValues, ValueErrors.aboveRounding(values, values[0], FLOAT64.epsilon()));
    }

    /** The number of leading values that are above the level of rounding, in a matrix of this norm. */
    static int numericalRank(double[] values, double norm) {
        return (int) Arrays.stream(values)
                .filter(sigma -> sigma > RANK_THRESHOLD * FLOAT64.epsilon() * norm)
                .count();
    }

    /** 1/σ for those values, and 0 for the others. */
    static double[] pseudoinverse(double[] values, double norm) {
        return Arrays.copyOf(Columns.reciprocals(Arrays.copyOf(values, numericalRank(values, norm))), values.length);
    }

    /** Refuses a rank that no matrix of this shape has. */
    static void checkRank(int rank, long rows, int columns) {
        Checks.rankFits(rank, (int) Math.min(rows, Integer.MAX_VALUE), columns);
    }

    /**
     * The pass that yields U from the rows of B. If σₖ is small beside σ₁, this call first makes one pass over B, for the
     * triangular factor that restores orthogonality.
     */
    public PreparedPass<Pass.NoTotals> u(Partitions b, long seed) {
        int rank = values.length;
        try (Scratch scratch = Scratch.open()) {
            ProductPass product = new ProductPass(rank, numericalRank(values, norm()), seed);
            BroadcastData broadcast =
                    BroadcastData.of(b.columns()).withOperand(WireArrays.matrix(w, b.columns(), scratch));
            if (values[rank - 1] > REORTHOGONALIZE_BELOW * values[0]) {
                return new PreparedPass<>(product, broadcast);
            }
            TsqrPass<Pass.NoTotals> tsqr = new TsqrPass<>(product, rank);
            Matrix r = tsqr.triangle(b.run(tsqr, broadcast).totals(), scratch);
            return new PreparedPass<>(product, broadcast.withTriangle(r));
        }
    }

    private double norm() {
        return Norms.of(values);
    }

    public long rows() {
        return rows;
    }

    public double[] values() {
        return values;
    }

    /** V by columns. */
    public double[] v() {
        return v;
    }

    public double relativeError() {
        return relativeError;
    }

    public int reliableValues() {
        return reliableValues;
    }

    public int passes() {
        return passes;
    }
}
