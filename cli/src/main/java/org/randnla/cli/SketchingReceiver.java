package org.randnla.cli;

import java.lang.foreign.Arena;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.cli.input.Precision;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.io.MatrixReceiver;
import org.randnla.lowrank.SingleViewSvd;
import org.randnla.lowrank.StreamingSketch;
import org.randnla.support.operator.Product;

/** Feeds a matrix to a sketch as it is read, in the precision that was asked for, and centres it at the end. */
final class SketchingReceiver implements MatrixReceiver {
    private final SingleViewSvd settings;
    private final @Nullable Precision precision;
    private final boolean centre;
    private final ProgressListener progress;
    private final Arena arena;
    private @Nullable State state;

    /**
     * For each column, the leading rows that have come as single entries, in order, and have had the offset subtracted.
     * Others keep their values, since they may be repeated or missing.
     */
    private int[] offsetRows = {};

    private double entries;
    private long nanoseconds;

    /**
     * @param offsets the first entry of each column, which is subtracted from the others so that a large mean does not
     *     cancel digits in the sketch
     * @param sums the column sums after that subtraction
     */
    private record State(StreamingSketch sketch, Matrix offsets, Matrix sums) {}

    SketchingReceiver(
            SingleViewSvd settings,
            @Nullable Precision precision,
            boolean centre,
            ProgressListener progress,
            Arena arena) {
        this.settings = settings;
        this.precision = precision;
        this.centre = centre;
        this.progress = progress;
        this.arena = arena;
    }

    @Override
    public void begin(ElementType type, int rows, int columns) {
        StreamingSketch sketch = settings.open(precision == null ? type : precision.of(type), rows, columns, arena);
        offsetRows = new int[centre ? columns : 0];
        state = new State(
                sketch,
                Matrix.zeros(type.toDouble(), 1, columns, arena),
                Matrix.zeros(type.toDouble(), 1, columns, arena));
    }

    @Override
    public void block(int row, int column, Matrix block) {
        long start = System.nanoTime();
        StreamingSketch sketch = sketch();
        try (Scratch scratch = Scratch.open()) {
            Matrix update = centre ? lessOffsets(row, column, block, scratch) : block;
            sketch.add(row, column, update.type() == sketch.type() ? update : update.convert(sketch.type(), scratch));
        } catch (IllegalArgumentException e) {
            Finite.checkEntries("the matrix", block, row, column);
            throw e;
        }
        entries += (double) block.storedEntries();
        progress.advanced(0.9 * entries / sketch.rows() / sketch.columns());
        nanoseconds += System.nanoTime() - start;
    }

    private Matrix lessOffsets(int row, int column, Matrix block, Scratch scratch) {
        Matrix update = block.convert(block.type().toDouble(), scratch);
        Matrix offsets = state().offsets().columnBlock(column, block.columns());
        if (row == 0) {
            offsets.copyFrom(update.rowBlock(0, 1));
        }
        Matrix ones = Dense.ones(update.type(), update.rows(), scratch);
        Blas.gemm(-1, ones, offsets, 1, update);
        Blas.gemm(1, ones.transpose(), update, 1, state().sums().columnBlock(column, block.columns()));
        return update;
    }

    @Override
    public void entry(int row, int column, double real, double imaginary) {
        long start = System.nanoTime();
        if (centre && row == offsetRows[column] && Double.isFinite(real + imaginary)) {
            Matrix offsets = state().offsets();
            if (row == 0) {
                offsets.set(0, column, real, imaginary);
            }
            add(row, column, real - offsets.getReal(0, column), imaginary - offsets.getImaginary(0, column));
            offsetRows[column]++;
        } else {
            add(row, column, real, imaginary);
        }
        nanoseconds += System.nanoTime() - start;
    }

    private void add(int row, int column, double real, double imaginary) {
        sketch().add(row, column, real, imaginary);
        Matrix sums = state().sums();
        sums.set(0, column, sums.getReal(0, column) + real, sums.getImaginary(0, column) + imaginary);
    }

    /** Adds an offset back where it was subtracted from only some rows of a column. */
    private void undoPartialOffsets() {
        Matrix offsets = state().offsets();
        for (int column = 0; column < offsetRows.length; column++) {
            if (offsetRows[column] > 0 && offsetRows[column] < sketch().rows()) {
                for (int row = 0; row < offsetRows[column]; row++) {
                    add(row, column, offsets.getReal(0, column), offsets.getImaginary(0, column));
                }
                offsets.set(0, column, 0);
            }
        }
    }

    /** Subtracts the remainder of the means from the sketch, as one update of rank 1, and returns the whole means as a row. */
    Matrix centre() {
        undoPartialOffsets();
        StreamingSketch sketch = sketch();
        Matrix means = state().sums();
        Blas.scale(1.0 / sketch.rows(), means);
        try (Scratch scratch = Scratch.open()) {
            Matrix negatedMeans = means.convert(sketch.type(), scratch);
            Blas.scale(-1, negatedMeans);
            sketch.add(0, 0, new Product(List.of(Dense.ones(sketch.type(), sketch.rows(), scratch), negatedMeans)));
        }
        Blas.add(1, state().offsets(), 1, means);
        return means.convert(sketch.type(), arena);
    }

    StreamingSketch sketch() {
        return state().sketch();
    }

    /** The time in the sketch so far, without that of reading. */
    double seconds() {
        return nanoseconds / 1e9;
    }

    private State state() {
        return Objects.requireNonNull(state);
    }
}
