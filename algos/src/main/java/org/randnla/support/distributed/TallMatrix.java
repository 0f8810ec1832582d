package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.simd.Norms;
import org.randnla.support.operator.Centring;

/** A distributed matrix as the driver sees it: by its shape, its columns' norms, and passes whose results are small. */
public final class TallMatrix {
    /** Squares stay in range for a norm that is within this power of two of 1. */
    private static final int SAFE_EXPONENT = 200;

    private final Partitions partitions;
    private final long rows;
    private double[] lengths;
    private double[][] centring = {};
    private int passes = 1;

    /** The totals of the sample that the survey took along, or nothing. */
    private double[][] sample = {};

    /** How the columns are taken. */
    public enum Treatment {
        AS_GIVEN,
        CENTRED,
        STANDARDIZED
    }

    /** Surveys the rows in one pass. Centring takes up to two more where a mean dwarfs its column's spread. */
    public TallMatrix(Partitions partitions, Treatment treatment) {
        this(partitions, treatment, 0, 0);
    }

    /** The same, for a {@link #sampleGram} of this width and seed, which the survey takes along if it can. */
    TallMatrix(Partitions partitions, Treatment treatment, int width, long seed) {
        this.partitions = partitions;
        JointPass both =
                new JointPass(new ColumnStatisticsPass(), ColumnStatisticsPass.ARRAYS, new GramPass(width, seed, 1));
        boolean samples = width > 0 && treatment == Treatment.AS_GIVEN;
        Partitions.Totals survey = partitions.run(samples ? both : both.first(), ship());
        rows = survey.rows;
        lengths = survey.arrays[ColumnStatisticsPass.NORMS];
        if (!(norm() * Math.sqrt((double) rows) <= Finite.headroom(FLOAT64))) {
            throw new IllegalArgumentException(
                    "the norm of the matrix, " + norm() + ", is too close to overflow; scale it down");
        }
        if (samples && Math.abs(Math.getExponent(norm())) <= SAFE_EXPONENT) {
            sample = both.ofSecond(survey.arrays);
        }
        if (treatment != Treatment.AS_GIVEN) {
            centre(survey, treatment == Treatment.STANDARDIZED);
        }
    }

    private void centre(Partitions.Totals survey, boolean scaled) {
        try (Scratch scratch = Scratch.open()) {
            Centring.Measure measure = (offsets, sums) -> {
                double[][] found = (offsets == null ? survey : run(new ColumnStatisticsPass(), offsets)).arrays;
                sums.copyFrom(WireArrays.matrix(found[ColumnStatisticsPass.SUMS], 1, scratch));
                return found[ColumnStatisticsPass.NORMS];
            };
            Centring found = Centring.of(FLOAT64, (double) rows, columns(), measure, scaled, scratch);
            lengths = found.lengths();
            centring = found.toArrays();
        }
    }

    public long rows() {
        return rows;
    }

    public int columns() {
        return partitions.columns();
    }

    /** The passes so far. */
    public int passes() {
        return passes;
    }

    /** The norms of the columns. */
    double[] lengths() {
        return lengths;
    }

    public double norm() {
        return Norms.of(lengths);
    }

    /** As {@link Centring#toArrays}, or nothing. */
    public double[][] centring() {
        return centring;
    }

    /** Overwrites {@code image} with A*(AX), and returns the norms of the columns of AX, which must be far from overflow. */
    double[] gram(Matrix x, Matrix image) {
        return gram(run(new GramPass(x.columns(), 0, 1), x).arrays, image);
    }

    /** Overwrites {@code image} with a multiple of A*AΩ for a Gaussian Ω. {@code scale} is about 1/‖A‖. */
    void sampleGram(long seed, double scale, Matrix image) {
        gram(sample.length > 0 ? sample : run(new GramPass(image.columns(), seed, scale)).arrays, image);
        sample = new double[0][];
    }

    private static double[] gram(double[][] totals, Matrix image) {
        try (Scratch scratch = Scratch.open()) {
            image.copyFrom(WireArrays.matrix(totals[GramPass.IMAGE], image.rows(), scratch));
        }
        return Arrays.stream(totals[GramPass.SQUARES]).map(Math::sqrt).toArray();
    }

    /** The triangle of a QR factorization of AX. */
    Matrix triangle(Matrix x, Arena arena) {
        TsqrPass pass = new TsqrPass(ProductPass.of(x.columns()), x.columns());
        return pass.triangle(run(pass, x), arena);
    }

    /** SA, for a sparse sign embedding S with so many rows. */
    Matrix sketch(int sketchRows, long seed, Arena arena) {
        return WireArrays.matrix(run(new SketchPass(sketchRows, seed)).arrays[0], sketchRows, arena);
    }

    private Partitions.Totals run(Pass pass, Matrix... matrices) {
        Partitions.Totals totals = partitions.run(pass, ship(matrices));
        passes++;
        if (totals.rows != rows) {
            throw new IllegalStateException(
                    "the data changed between passes, from " + rows + " rows to " + totals.rows);
        }
        return totals;
    }

    private BroadcastData ship(Matrix... matrices) {
        return BroadcastData.of(columns(), centring, matrices);
    }
}
