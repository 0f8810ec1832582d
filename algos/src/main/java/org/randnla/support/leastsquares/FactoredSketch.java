package org.randnla.support.leastsquares;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.RunContext;
import org.randnla.support.qr.QrDriver;
import org.randnla.support.qr.QrFactors;

/**
 * The factorization [ST; δI]·D⁻¹Π = QR, where D scales the columns to norm 1 and Π pivots. The embedding S may be
 * the identity. It lives in the arena that it was made in.
 *
 * <p>An unpivoted QR first makes a tall sketch square. That is faster than pivoting on the whole of it, and no less
 * accurate.
 */
public final class FactoredSketch {
    private final int rows;
    private final @Nullable TreeQr unpivoted;
    private final QrFactors pivoted;
    private final double[] columnNorms;
    private final int[] noiseColumns;

    /** {@code fill} overwrites a {@code sketchRows}×n matrix with ST, and {@code damping} is δ. */
    public FactoredSketch(
            ElementType type,
            int sketchRows,
            int n,
            Consumer<Matrix> fill,
            double damping,
            RunContext context,
            Arena arena) {
        this(type, sketchRows, n, fill, damping, _ -> new int[0], context, arena);
    }

    /** {@code findNoise} names, from the norms of all columns, those that count as zero. */
    FactoredSketch(
            ElementType type,
            int sketchRows,
            int n,
            Consumer<Matrix> fill,
            double damping,
            Function<double[], int[]> findNoise,
            RunContext context,
            Arena arena) {
        int ridgeRows = ridgeRows(n, damping);
        rows = Checks.between("the rows with those of the ridge", (long) sketchRows + ridgeRows, 0, Integer.MAX_VALUE);
        NativeMemory.checkAvailable((rows + 2.0 * Math.min(rows, n)) * n * type.bytes());
        Matrix sketch = Matrix.zeros(type, rows, n, arena);
        Matrix upper = sketch.rowBlock(0, sketchRows);
        fill.accept(upper);
        Finite.requireFiniteProduct(upper);
        Finite.requireFiniteWithHeadroom("the matrix", upper);
        for (int j = 0; j < ridgeRows; j++) {
            sketch.set(sketchRows + j, j, damping);
        }
        context.advance(0.3);
        unpivoted = rows > 1.25 * n ? new TreeQr(sketch, arena) : null;
        Matrix square = unpivoted == null ? sketch : unpivoted.r();
        columnNorms = columnNormsOf(square);
        noiseColumns = findNoise.apply(columnNorms);
        double longest = Arrays.stream(columnNorms).max().orElse(1);
        for (int j : noiseColumns) {
            square.columnBlock(j, 1).clear();
            columnNorms[j] = longest;
        }
        Columns.scale(Columns.reciprocals(columnNorms), square);
        pivoted = QrDriver.complete(RunContext.DEFAULT
                        .withSeed(context.forStep(0).seed())
                        .withListener(context.within(0.7, 1).listener()))
                .factorInPlace(square, arena);
    }

    /** The rows of δI, which are left out if there is no ridge. */
    public static int ridgeRows(int n, double damping) {
        return damping > 0 ? n : 0;
    }

    /**
     * A zero column of the sketch gets the least nonzero norm, so that the backward error shows it if it is nonzero in
     * T.
     */
    private static double[] columnNormsOf(Matrix square) {
        double[] norms = Columns.norms(square);
        double least = Arrays.stream(norms).filter(norm -> norm > 0).min().orElse(1);
        return Arrays.stream(norms)
                .map(norm -> Math.max(norm > 0 ? norm : least, Double.MIN_NORMAL))
                .toArray();
    }

    /** The diagonal of D. */
    double[] columnNorms() {
        return columnNorms;
    }

    int[] noiseColumns() {
        return noiseColumns;
    }

    /** The factorization that holds R and Π. */
    QrFactors pivoted() {
        return pivoted;
    }

    /** Q*·[SB; 0], from SB. */
    Matrix applyAdjointQ(Matrix sketched, Scratch scratch) {
        Matrix sketch = Dense.zeroPadded(sketched, rows, sketched.columns(), scratch);
        return pivoted.q()
                .adjoint()
                .times(unpivoted == null ? sketch : unpivoted.applyAdjoint(sketch, scratch), scratch);
    }

    /** The leading columns of Q, times Z. */
    Matrix applyQ(Matrix z, Scratch scratch) {
        Matrix padded = Dense.zeroPadded(z, pivoted.steps(), z.columns(), scratch);
        Matrix result = pivoted.q().times(padded, scratch);
        return unpivoted == null ? result : unpivoted.apply(result, scratch);
    }
}
