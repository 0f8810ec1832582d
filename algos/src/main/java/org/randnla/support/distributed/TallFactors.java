package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.simd.Norms;
import org.randnla.support.basis.SignRule;

/** An SVD whose V is on the driver, and whose U is the product of a distributed matrix with a small one. */
public final class TallFactors {
    /** Down to this share of σ₁, dividing by σ leaves U orthonormal to twelve digits. */
    private static final double SAFE_RATIO = 0.02;

    /** Below this many roundings of the norm, a singular value has no left vector of its own. */
    private static final double NOISE = 32;

    /** What yields the rows of a tall factor. */
    public record Recipe(Pass pass, BroadcastData shipment) {}

    private final long rows;
    private final double[] values;
    private final double[] v;
    private final double[] coordinates;
    private final double relativeError;
    private final int passes;

    /** Fixes the signs, in V and in the W with U = BW for the distributed B. */
    TallFactors(long rows, double[] values, Matrix v, Matrix w, double relativeError, int passes) {
        SignRule.applyByV(w, v);
        this.rows = rows;
        this.values = values;
        this.v = WireArrays.of(v);
        this.coordinates = WireArrays.of(w);
        this.relativeError = relativeError;
        this.passes = passes;
    }

    /** The number of leading values that are more than rounding, in a matrix of this norm. */
    static int aboveNoise(double[] values, double norm) {
        return (int) Arrays.stream(values)
                .filter(sigma -> sigma > NOISE * FLOAT64.epsilon() * norm)
                .count();
    }

    /** 1/σ for those values, and 0 for the others. */
    static double[] pseudoinverse(double[] values, double norm) {
        return Arrays.copyOf(Columns.reciprocals(Arrays.copyOf(values, aboveNoise(values, norm))), values.length);
    }

    /** Refuses a rank that no matrix of this shape has. */
    static void checkRank(int rank, long rows, int columns) {
        Checks.rankFits(rank, (int) Math.min(rows, Integer.MAX_VALUE), columns);
    }

    /** How to get U from the rows of B. Where the values fall steeply, one pass over B restores its orthogonality. */
    public Recipe u(Partitions b, long seed) {
        int rank = values.length;
        try (Scratch scratch = Scratch.open()) {
            Matrix w = WireArrays.matrix(coordinates, b.columns(), scratch);
            Pass product = new ProductPass(rank, aboveNoise(values, norm()), seed);
            BroadcastData plain = BroadcastData.of(b.columns(), new double[0][], w);
            if (values[rank - 1] > SAFE_RATIO * values[0]) {
                return new Recipe(product, plain);
            }
            TsqrPass factoring = new TsqrPass(product, rank);
            Matrix r = factoring.triangle(b.run(factoring, plain), scratch);
            return new Recipe(product, BroadcastData.of(b.columns(), new double[0][], w, r));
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

    public int passes() {
        return passes;
    }
}
