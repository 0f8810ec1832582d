package org.randnla.support.operator;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.simd.Norms;

/**
 * The means μ and scales D of a matrix's columns, and the operator (A − 1μ)D⁻¹ for any matrix with such columns.
 *
 * <p>A mean is an offset plus a shift. The shift is subtracted from products, so a sparse matrix stays sparse. That would
 * cancel digits where the mean is far larger than the standard deviation, so such a column, and no other, has an offset,
 * which is subtracted from the entries.
 *
 * <p>A column whose entries differ only by rounding errors is constant. Scaling divides it by infinity, so that those errors
 * vanish in any units, and reports its scale as 1.
 */
public final class Centring {
    /** A column gets an offset if centring shrinks its norm by more than this factor. */
    private static final double OFFSET_RATIO = 8;

    /** The second pass corrects the rounding error of the first, after which a constant column is exactly zero. */
    private static final int MAX_PASSES = 3;

    /** The columns of an operator that are formed at a time, to find their norms. */
    private static final int COLUMN_BLOCK = 32;

    /** The standard deviation, as a multiple of ε|μ|, that a few roundings of each entry can explain. */
    private static final double ROUNDING_DEVIATION = 4;

    /** The same for a single entry. One that lies further out is data, however many rows agree with the mean. */
    private static final double ROUNDING_DISTANCE = 16;

    private final @Nullable Matrix offsets;
    private final Matrix shifts;
    private final double[] divisors;
    private final double[] columnNorms;

    /** The passes over the columns, less their offsets. */
    public interface ColumnStatistics {
        /** Adds the column sums to {@code sums}, a row in double precision, and returns the column norms. */
        double[] sumsAndNorms(@Nullable Matrix offsets, Matrix sums);

        /** The largest magnitude in each column. */
        double[] largestEntries(Matrix offsets);
    }

    private Centring(@Nullable Matrix offsets, Matrix shifts, double[] divisors, double[] columnNorms) {
        this.offsets = offsets;
        this.shifts = shifts;
        this.divisors = divisors;
        this.columnNorms = columnNorms;
    }

    /** The centring of A. If {@code scaled}, D holds the standard deviations, with 1 for a constant column. */
    public static Centring of(LinearOperator a, boolean scaled, Arena arena) {
        if (a instanceof StoredMatrix stored) {
            return ofEntries(stored, scaled, arena);
        }
        return scaled ? ofFormedColumns(a, arena) : ofProducts(a, arena);
    }

    private static Centring ofEntries(StoredMatrix a, boolean scaled, Arena arena) {
        Finite.requireFiniteWithHeadroom("the matrix", a);
        ColumnStatistics statistics = new ColumnStatistics() {
            @Override
            public double[] sumsAndNorms(@Nullable Matrix offsets, Matrix sums) {
                return OffsetColumns.sumsAndNorms(a, offsets, sums);
            }

            @Override
            public double[] largestEntries(Matrix offsets) {
                return OffsetColumns.largestEntries(a, offsets);
            }
        };
        return of(a.type(), a.rows(), a.columns(), statistics, scaled, arena);
    }

    /** From one pass, up to three if a column needs an offset, and one more to scale a column that may be constant. */
    public static Centring of(
            ElementType type, double rows, int columns, ColumnStatistics statistics, boolean scaled, Arena arena) {
        Matrix offsets = null;
        for (int passes = 1; ; passes++) {
            try (Scratch scratch = Scratch.open()) {
                Matrix means = Matrix.zeros(type.toDouble(), 1, columns, scratch);
                double[] norms = statistics.sumsAndNorms(offsets, means);
                Blas.scale(1 / rows, means);
                double[] centredNorms = centredNorms(norms, means, rows);
                int[] offsetColumns = IntStream.range(0, norms.length)
                        .filter(j -> norms[j] > OFFSET_RATIO * centredNorms[j])
                        .toArray();
                if (offsetColumns.length == 0 || passes == MAX_PASSES) {
                    Matrix shifts = Matrix.zeros(type, 1, columns, arena);
                    addEntries(means, Selection.range(0, columns), shifts);
                    double[] divisors = scaled ? deviations(centredNorms, rows, offsets, statistics) : ones(columns);
                    Arrays.setAll(centredNorms, j -> centredNorms[j] / divisors[j]);
                    return new Centring(offsets, shifts, divisors, centredNorms);
                }
                offsets = offsets != null ? offsets : Matrix.zeros(type, 1, columns, arena);
                addEntries(means, offsetColumns, offsets);
            }
        }
    }

    /** The standard deviations, with 1 for a column that has none, and infinity for one that has only rounding errors. */
    private static double[] deviations(
            double[] centredNorms, double rows, @Nullable Matrix offsets, ColumnStatistics statistics) {
        double[] deviations = Arrays.stream(centredNorms)
                .map(norm -> norm > 0 ? norm / Math.sqrt(rows - 1) : 1)
                .toArray();
        if (offsets == null) {
            return deviations;
        }
        double[] largest = null;
        for (int j = 0; j < deviations.length; j++) {
            double rounding = offsets.type().epsilon() * Dense.magnitude(offsets, 0, j);
            if (centredNorms[j] > 0 && centredNorms[j] / Math.sqrt(rows) <= ROUNDING_DEVIATION * rounding) {
                largest = largest != null ? largest : statistics.largestEntries(offsets);
                if (largest[j] <= ROUNDING_DISTANCE * rounding) {
                    deviations[j] = Double.POSITIVE_INFINITY;
                }
            }
        }
        return deviations;
    }

    private static double[] ones(int count) {
        return DoubleStream.generate(() -> 1).limit(count).toArray();
    }

    /** A copy off the heap, for float64 data. Its {@link #columnNorms} are unknown. */
    public static Centring fromArrays(CentringArrays arrays, Arena arena) {
        Matrix rows = Matrix.copyOf(new double[][] {arrays.offsets(), arrays.shifts()}, arena);
        Matrix offsets = rows.rowBlock(0, 1);
        return new Centring(
                offsets.frobeniusNorm() == 0 ? null : offsets, rows.rowBlock(1, 1), arrays.divisors(), new double[0]);
    }

    /** A copy on the heap, for real data. */
    public CentringArrays toArrays() {
        return new CentringArrays(
                offsets == null ? new double[divisors.length] : offsets.toArray(Order.ROW_MAJOR),
                shifts.toArray(Order.ROW_MAJOR),
                divisors);
    }

    /** σ²/(m − 1) for each singular value σ of a centred matrix with m rows. It divides first, since σ² may overflow. */
    public static double[] variances(double[] singularValues, double rows) {
        return Arrays.stream(singularValues)
                .map(sigma -> sigma / (rows - 1) * sigma)
                .toArray();
    }

    /** By Pythagoras: ‖a − 1μ‖² = ‖a‖² − m|μ|² for a column a with the mean μ. */
    private static double[] centredNorms(double[] norms, Matrix means, double rows) {
        return IntStream.range(0, norms.length)
                .mapToDouble(j -> {
                    double fraction = norms[j] == 0 ? 0 : Dense.magnitude(means, 0, j) * Math.sqrt(rows) / norms[j];
                    return norms[j] * Math.sqrt(Math.max(0, 1 - fraction * fraction));
                })
                .toArray();
    }

    private static Centring ofProducts(LinearOperator a, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix means = a.adjoint()
                    .times(Dense.ones(a.type(), a.rows(), scratch).asReadOnly(), scratch)
                    .adjoint()
                    .toDense(arena);
            Finite.requireFiniteProduct(means);
            Blas.scale(1.0 / a.rows(), means);
            return new Centring(null, means, ones(a.columns()), new double[0]);
        }
    }

    /** Takes a product for each column of an operator, and treats the columns as those of a stored matrix. */
    private static Centring ofFormedColumns(LinearOperator a, Arena arena) {
        Matrix offsets = Matrix.zeros(a.type(), 1, a.columns(), arena);
        Matrix shifts = Matrix.zeros(a.type(), 1, a.columns(), arena);
        double[] divisors = new double[a.columns()];
        for (int first = 0; first < a.columns(); first += COLUMN_BLOCK) {
            try (Scratch scratch = Scratch.open()) {
                int count = Math.min(COLUMN_BLOCK, a.columns() - first);
                Matrix columns = Selection.columns(a, Selection.range(first, count), scratch);
                Finite.requireFiniteProduct(columns);
                Centring block = ofEntries(columns, true, scratch);
                shifts.columnBlock(first, count).copyFrom(block.shifts);
                if (block.offsets != null) {
                    offsets.columnBlock(first, count).copyFrom(block.offsets);
                }
                for (int j = 0; j < count; j++) {
                    // In a product, even an exactly constant column leaves rounding errors of the size of its mean.
                    boolean constant = block.columnNorms[j] == 0 && Dense.magnitude(offsets, 0, first + j) > 0;
                    divisors[first + j] = constant ? Double.POSITIVE_INFINITY : block.divisors[j];
                }
            }
        }
        return new Centring(offsets.frobeniusNorm() == 0 ? null : offsets, shifts, divisors, new double[0]);
    }

    /** ‖1μD⁻¹‖ for the part of the means that is subtracted from products with A, whose rounding errors grow with it. */
    public double subtractedNorm(LinearOperator a) {
        try (Scratch scratch = Scratch.open()) {
            Matrix subtracted = a instanceof StoredMatrix ? shifts.toDense(scratch) : means(scratch);
            Columns.scale(Columns.reciprocals(divisors), subtracted);
            return Math.sqrt(a.rows()) * subtracted.frobeniusNorm();
        }
    }

    /** As {@link #centred}, for the matrix that the means came from. If that is stored, the operator knows its norm. */
    public LinearOperator centredSource(LinearOperator a, Arena arena) {
        return a instanceof StoredMatrix stored
                ? new OperatorWithNorm(centred(a, arena), Norms.of(columnNorms), stored)
                : withZeroMeans(centred(a, arena), arena);
    }

    /**
     * C less the means of its columns. An operator's means are sums of m terms in its own arithmetic, and their error would be a component of
     * its own.
     */
    private static LinearOperator withZeroMeans(LinearOperator c, Arena arena) {
        Matrix ones = Dense.ones(c.type(), c.rows(), arena);
        LinearOperator projector = Operators.hermitian(c.type(), c.rows(), (x, y) -> {
            try (Scratch scratch = Scratch.open()) {
                y.copyFrom(x);
                Blas.gemm(-1.0 / c.rows(), ones, ones.adjoint().times(x, scratch), 1, y);
            }
        });
        return new Product(List.of(projector, c));
    }

    /** (A − 1μ)D⁻¹. If A is only an operator, the whole mean is subtracted from its products. */
    public LinearOperator centred(LinearOperator a, Arena arena) {
        LinearOperator base =
                a instanceof StoredMatrix stored ? new OffsetColumns(stored, offsets, arena).operator() : a;
        Matrix remainingMeans = a instanceof StoredMatrix ? shifts : means(arena);
        Matrix ones = Dense.ones(a.type(), a.rows(), arena);
        double[] inverseScales = Columns.reciprocals(divisors);
        return LinearOperator.of(
                a.type(),
                a.rows(),
                a.columns(),
                (x, y) -> {
                    try (Scratch scratch = Scratch.open()) {
                        Matrix scaled = x.toDense(scratch);
                        Dense.scaleRows(inverseScales, scaled);
                        base.apply(scaled.asReadOnly(), y);
                        Blas.gemm(-1, ones, remainingMeans.times(scaled, scratch), 1, y);
                    }
                },
                (x, y) -> {
                    try (Scratch scratch = Scratch.open()) {
                        base.applyAdjoint(x, y);
                        Blas.gemm(-1, remainingMeans.adjoint(), ones.adjoint().times(x, scratch), 1, y);
                        Dense.scaleRows(inverseScales, y);
                    }
                });
    }

    /** Overwrites {@code sketch} with S(A − 1μ)D⁻¹, where {@code s} overwrites its second argument with S times its first. */
    public void sketch(BiConsumer<StoredMatrix, Matrix> s, StoredMatrix a, Matrix sketch) {
        try (Scratch scratch = Scratch.open()) {
            s.accept(new OffsetColumns(a, offsets, scratch).entries(scratch), sketch);
            Matrix ones = Matrix.zeros(a.type(), sketch.rows(), 1, scratch);
            s.accept(Dense.ones(a.type(), a.rows(), scratch), ones);
            Blas.gemm(-1, ones, shifts, 1, sketch);
            Columns.scale(Columns.reciprocals(divisors), sketch);
        }
    }

    /** Overwrites the Gram matrix G of the centred columns with D⁻¹GD⁻¹. */
    public void scaleGram(Matrix gram) {
        Dense.scaleRows(Columns.reciprocals(divisors), gram);
        Columns.scale(Columns.reciprocals(divisors), gram);
    }

    /** Undoes the centring in place: C becomes CD + 1μ. */
    public void restore(Matrix centred) {
        try (Scratch scratch = Scratch.open()) {
            Columns.scale(scales(), centred);
            Blas.gemm(1, Dense.ones(centred.type(), centred.rows(), scratch), means(scratch), 1, centred);
        }
    }

    /** μ, as a row. */
    public Matrix means(Arena arena) {
        Matrix means = shifts.toDense(arena);
        if (offsets != null) {
            Blas.add(1, offsets, 1, means);
        }
        return means;
    }

    /** The norms of the centred and scaled columns, or none if they are unknown. */
    public double[] columnNorms() {
        return columnNorms;
    }

    /** The diagonal of D as a new array, with 1 for a constant column. */
    public double[] scales() {
        return scalesOf(divisors);
    }

    static double[] scalesOf(double[] divisors) {
        return Arrays.stream(divisors)
                .map(divisor -> Double.isInfinite(divisor) ? 1 : divisor)
                .toArray();
    }

    /** Adds some entries of a row in double precision to those of a row in either precision. */
    private static void addEntries(Matrix from, int[] columns, Matrix to) {
        for (int j : columns) {
            to.set(0, j, to.getReal(0, j) + from.getReal(0, j), to.getImaginary(0, j) + from.getImaginary(0, j));
        }
    }
}
