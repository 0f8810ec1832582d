package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.simd.Norms;
import org.randnla.support.operator.Centring;
import org.randnla.support.operator.CentringArrays;

/** A distributed matrix as the driver sees it: by its shape, its columns' norms, and passes whose results are small. */
public final class TallMatrix {
    /** Squares neither overflow nor underflow for a norm that is within this power of two of 1. */
    private static final int SAFE_EXPONENT = 200;

    private final Partitions partitions;
    private final long rows;
    private double[] columnNorms;
    private @Nullable CentringArrays centring;
    private int passes = 1;

    /** A*AΩ, if the first pass computed it and {@link #sampleGram} has not yet used it. */
    private GramPass.@Nullable Totals firstSample;

    /** What is done to the columns before any product. */
    public enum Preprocessing {
        NONE,
        CENTRED,
        STANDARDIZED
    }

    /**
     * Finds the number of rows and the column statistics in one pass. Centring takes up to two more if a mean is far larger
     * than its column's standard deviation, and scaling one more if a column may vary only by rounding.
     */
    public TallMatrix(Partitions partitions, Preprocessing preprocessing) {
        this(partitions, preprocessing, 0, 0);
    }

    /** The same. Without centring, the first pass also computes the {@link #sampleGram} of this width and seed. */
    TallMatrix(Partitions partitions, Preprocessing preprocessing, int width, long seed) {
        this.partitions = partitions;
        ColumnStatisticsPass.Totals statistics;
        GramPass.Totals sample = null;
        if (width > 0 && preprocessing == Preprocessing.NONE) {
            Partitions.Result<FusedPass.Totals<ColumnStatisticsPass.Totals, GramPass.Totals>> fused = partitions.run(
                    new FusedPass<>(new ColumnStatisticsPass(), new GramPass(width, seed, 1)), broadcast());
            rows = fused.rows();
            statistics = fused.totals().first;
            sample = fused.totals().second;
        } else {
            Partitions.Result<ColumnStatisticsPass.Totals> alone =
                    partitions.run(new ColumnStatisticsPass(), broadcast());
            rows = alone.rows();
            statistics = alone.totals();
        }
        columnNorms = statistics.norms;
        if (!(norm() * Math.sqrt((double) rows) <= Finite.maxSafeNorm(FLOAT64))) {
            throw new IllegalArgumentException(
                    "the norm of the matrix, " + norm() + ", is too close to overflow: the limit for " + rows
                            + " rows is " + Finite.maxSafeNorm(FLOAT64) / Math.sqrt((double) rows) + "; scale it down");
        }
        // The sample was taken before the norm was known, and so without scaling.
        firstSample = Math.abs(Math.getExponent(norm())) <= SAFE_EXPONENT ? sample : null;
        if (preprocessing != Preprocessing.NONE) {
            centre(statistics, preprocessing == Preprocessing.STANDARDIZED);
        }
    }

    private void centre(ColumnStatisticsPass.Totals firstPass, boolean scaled) {
        try (Scratch scratch = Scratch.open()) {
            Centring.ColumnStatistics statistics = new Centring.ColumnStatistics() {
                @Override
                public double[] sumsAndNorms(@Nullable Matrix offsets, Matrix sums) {
                    ColumnStatisticsPass.Totals totals = offsets == null
                            ? firstPass
                            : run(new ColumnStatisticsPass(), broadcast().withOperand(offsets.transpose()));
                    sums.copyFrom(WireArrays.matrix(totals.sums, 1, scratch));
                    return totals.norms;
                }

                @Override
                public double[] largestEntries(Matrix offsets) {
                    return run(new LargestEntriesPass(), broadcast().withOperand(offsets.transpose()));
                }
            };
            Centring found = Centring.of(FLOAT64, (double) rows, columns(), statistics, scaled, scratch);
            columnNorms = found.columnNorms();
            centring = found.toArrays();
        }
    }

    public long rows() {
        return rows;
    }

    public int columns() {
        return partitions.columns();
    }

    /** The number of passes so far. */
    int passes() {
        return passes;
    }

    /** The norms of the columns, after any centring and scaling. */
    double[] columnNorms() {
        return columnNorms;
    }

    /** The Frobenius norm, after any centring and scaling. */
    public double norm() {
        return Norms.of(columnNorms);
    }

    /** The means and scales, which are zeros and ones without preprocessing. */
    public CentringArrays centring() {
        return centring != null ? centring : CentringArrays.ofOffsets(new double[columns()]);
    }

    /** Overwrites {@code image} with A*(AX), and returns the norms of the columns of AX, which must be far from overflow. */
    double[] gram(Matrix x, Matrix image) {
        GramPass.Totals totals =
                run(new GramPass(x.columns(), 0, 1), broadcast().withOperand(x));
        copyImage(totals, image);
        return Arrays.stream(totals.squaredNorms).map(Math::sqrt).toArray();
    }

    /** Overwrites {@code image} with a multiple of A*AΩ for a Gaussian Ω. {@code scale} is about 1/‖A‖. */
    void sampleGram(long seed, double scale, Matrix image) {
        copyImage(
                firstSample != null ? firstSample : run(new GramPass(image.columns(), seed, scale), broadcast()),
                image);
        firstSample = null;
    }

    private static void copyImage(GramPass.Totals totals, Matrix image) {
        try (Scratch scratch = Scratch.open()) {
            image.copyFrom(WireArrays.matrix(totals.image, image.rows(), scratch));
        }
    }

    /** The triangular factor of a QR factorization of AX. */
    Matrix triangle(Matrix x, Arena arena) {
        TsqrPass<Pass.NoTotals> pass = new TsqrPass<>(ProductPass.of(x.columns()), x.columns());
        return pass.triangle(run(pass, broadcast().withOperand(x)), arena);
    }

    /** SA, for a sparse sign embedding S with so many rows. */
    Matrix sketch(int sketchRows, long seed, Arena arena) {
        return WireArrays.matrix(run(new SketchPass(sketchRows, seed), broadcast()), sketchRows, arena);
    }

    /** Statistics of the entries as they are stored, without centring. */
    ExponentPass.Totals exponents() {
        return run(new ExponentPass(), BroadcastData.of(columns()));
    }

    /** The triangular factors of the rows as they are stored, by their sizes at these exponents of the columns. */
    LevelsPass.Totals levels(LevelsPass pass, Matrix exponents) {
        return run(pass, BroadcastData.of(columns()).withOperand(exponents));
    }

    boolean isCentred() {
        return centring != null;
    }

    private <T extends Serializable> T run(Pass<T> pass, BroadcastData broadcast) {
        Partitions.Result<T> result = partitions.run(pass, broadcast);
        passes++;
        if (result.rows() != rows) {
            throw new IllegalStateException(
                    "the data changed between passes, from " + rows + " rows to " + result.rows());
        }
        return result.totals();
    }

    private BroadcastData broadcast() {
        return BroadcastData.of(columns()).withCentring(centring);
    }
}
