package org.randnla.support.operator;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.function.BiConsumer;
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
 * The means and scales of a matrix's columns, and the operator (A − 1μ)D⁻¹ for any matrix with such columns.
 *
 * <p>A mean is an offset plus a shift. The offset, which only a column whose mean dwarfs its spread has, is subtracted
 * from the entries. The shift is subtracted from products, so a sparse matrix stays sparse.
 */
public final class Centring {
    /** A mean of more than this many deviations would cost digits if it were subtracted from products. */
    private static final double DWARFS = 8;

    /** The second round corrects the rounding of the first, after which a constant column is exactly zero. */
    private static final int MOST_ROUNDS = 3;

    private final @Nullable Matrix offsets;
    private final Matrix shifts;
    private final double[] scales;
    private final double[] lengths;

    /** One pass over the columns, less their offsets. */
    @FunctionalInterface
    public interface Measure {
        /** Adds their sums to a row in double precision, and returns their norms. */
        double[] measure(@Nullable Matrix offsets, Matrix sums);
    }

    private Centring(@Nullable Matrix offsets, Matrix shifts, double[] scales, double[] lengths) {
        this.offsets = offsets;
        this.shifts = shifts;
        this.scales = scales;
        this.lengths = lengths;
    }

    /** {@code spreads} are the norms of the centred columns, or empty if they are unknown. */
    private static Centring ofSpreads(
            @Nullable Matrix offsets, Matrix shifts, double[] spreads, double rows, boolean scaled) {
        double[] scales = new double[shifts.columns()];
        Arrays.setAll(scales, j -> scaled && spreads[j] > 0 ? spreads[j] / Math.sqrt(rows - 1) : 1);
        return new Centring(
                offsets,
                shifts,
                scales,
                IntStream.range(0, spreads.length)
                        .mapToDouble(j -> spreads[j] / scales[j])
                        .toArray());
    }

    public static Centring of(LinearOperator a, boolean scaled, Arena arena) {
        return a instanceof StoredMatrix stored ? ofEntries(stored, scaled, arena) : ofProducts(a, scaled, arena);
    }

    private static Centring ofEntries(StoredMatrix a, boolean scaled, Arena arena) {
        Finite.requireFiniteWithHeadroom("the matrix", a);
        return of(
                a.type(),
                a.rows(),
                a.columns(),
                (offsets, sums) -> OffsetColumns.measure(a, offsets, sums),
                scaled,
                arena);
    }

    /** From one pass, or up to three if a mean dwarfs its spread. */
    public static Centring of(ElementType type, double rows, int columns, Measure pass, boolean scaled, Arena arena) {
        Matrix offsets = null;
        for (int round = 1; ; round++) {
            try (Scratch scratch = Scratch.open()) {
                Matrix means = Matrix.zeros(type.toDouble(), 1, columns, scratch);
                double[] norms = pass.measure(offsets, means);
                Blas.scale(1 / rows, means);
                double[] spreads = spreads(norms, means, rows);
                int[] dwarfed = IntStream.range(0, norms.length)
                        .filter(j -> norms[j] > DWARFS * spreads[j])
                        .toArray();
                if (dwarfed.length == 0 || round == MOST_ROUNDS) {
                    Matrix shifts = Matrix.zeros(type, 1, columns, arena);
                    addEntries(means, Selection.range(0, columns), shifts);
                    return ofSpreads(offsets, shifts, spreads, rows, scaled);
                }
                offsets = offsets != null ? offsets : Matrix.zeros(type, 1, columns, arena);
                addEntries(means, dwarfed, offsets);
            }
        }
    }

    /** The centring of float64 data that {@link #toArrays} gave. */
    public static Centring fromArrays(double[][] arrays, Arena arena) {
        Matrix rows = Matrix.copyOf(Arrays.copyOf(arrays, 2), arena);
        Matrix offsets = rows.rowBlock(0, 1);
        return new Centring(
                offsets.frobeniusNorm() == 0 ? null : offsets, rows.rowBlock(1, 1), arrays[2], new double[0]);
    }

    /** The offsets, the shifts and the scales. */
    public double[][] toArrays() {
        return new double[][] {
            offsets == null ? new double[scales.length] : offsets.toArray(Order.ROW_MAJOR),
            shifts.toArray(Order.ROW_MAJOR),
            scales
        };
    }

    private static double[] spreads(double[] norms, Matrix means, double rows) {
        return IntStream.range(0, norms.length)
                .mapToDouble(j -> {
                    double share = norms[j] == 0 ? 0 : Dense.magnitude(means, 0, j) * Math.sqrt(rows) / norms[j];
                    return norms[j] * Math.sqrt(Math.max(0, 1 - share * share));
                })
                .toArray();
    }

    /** The scales take a product for each column. */
    private static Centring ofProducts(LinearOperator a, boolean scaled, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix means = a.adjoint()
                    .times(Dense.ones(a.type(), a.rows(), scratch).asReadOnly(), scratch)
                    .adjoint()
                    .toDense(arena);
            Finite.requireFiniteProduct(means);
            Blas.scale(1.0 / a.rows(), means);
            double[] spreads = new double[scaled ? a.columns() : 0];
            for (int first = 0; first < spreads.length; first += 32) {
                try (Scratch block = Scratch.open()) {
                    Matrix columns =
                            Selection.columns(a, Selection.range(first, Math.min(32, spreads.length - first)), block);
                    Finite.requireFiniteProduct(columns);
                    Centring exact = ofEntries(columns, false, block);
                    double[] norms = Columns.norms(Operators.entriesOf(exact.centred(columns, block), block));
                    System.arraycopy(norms, 0, spreads, first, norms.length);
                }
            }
            return ofSpreads(null, means, spreads, a.rows(), scaled);
        }
    }

    /** The centred matrix whose means these are. */
    public LinearOperator centredSource(LinearOperator a, Arena arena) {
        return a instanceof StoredMatrix stored
                ? new OperatorWithNorm(centred(a, arena), Norms.of(lengths), stored)
                : centred(a, arena);
    }

    /** (A − 1μ)D⁻¹. An operator's entries cannot be reached, so all of the mean is subtracted from its products. */
    public LinearOperator centred(LinearOperator a, Arena arena) {
        LinearOperator base =
                a instanceof StoredMatrix stored ? new OffsetColumns(stored, offsets, arena).operator() : a;
        Matrix rest = a instanceof StoredMatrix ? shifts : means(arena);
        Matrix ones = Dense.ones(a.type(), a.rows(), arena);
        double[] factors = Columns.reciprocals(scales);
        return LinearOperator.of(
                a.type(),
                a.rows(),
                a.columns(),
                (x, y) -> {
                    try (Scratch scratch = Scratch.open()) {
                        Matrix scaled = x.toDense(scratch);
                        Dense.scaleRows(factors, scaled);
                        base.apply(scaled.asReadOnly(), y);
                        Blas.gemm(-1, ones, rest.times(scaled, scratch), 1, y);
                    }
                },
                (x, y) -> {
                    try (Scratch scratch = Scratch.open()) {
                        base.applyAdjoint(x, y);
                        Blas.gemm(-1, rest.adjoint(), ones.adjoint().times(x, scratch), 1, y);
                        Dense.scaleRows(factors, y);
                    }
                });
    }

    /** Overwrites {@code sketch} with S(A − 1μ)D⁻¹, where {@code s} overwrites its second argument with S times its first. */
    public void sketch(BiConsumer<StoredMatrix, Matrix> s, StoredMatrix a, Matrix sketch) {
        try (Scratch scratch = Scratch.open()) {
            s.accept(new OffsetColumns(a, offsets, scratch).whole(scratch), sketch);
            Matrix ones = Matrix.zeros(a.type(), sketch.rows(), 1, scratch);
            s.accept(Dense.ones(a.type(), a.rows(), scratch), ones);
            Blas.gemm(-1, ones, shifts, 1, sketch);
            Columns.scale(Columns.reciprocals(scales), sketch);
        }
    }

    /** Overwrites a centred block with the data that it stands for. */
    public void restore(Matrix centred) {
        try (Scratch scratch = Scratch.open()) {
            Columns.scale(scales, centred);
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
    public double[] lengths() {
        return lengths;
    }

    /** The diagonal of D. */
    public double[] scales() {
        return scales;
    }

    /** Adds some entries of a row in double precision to those of a row in any. */
    private static void addEntries(Matrix from, int[] columns, Matrix to) {
        for (int j : columns) {
            to.set(0, j, to.getReal(0, j) + from.getReal(0, j), to.getImaginary(0, j) + from.getImaginary(0, j));
        }
    }
}
