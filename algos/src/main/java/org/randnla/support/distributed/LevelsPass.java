package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.leastsquares.RowWeights;
import org.randnla.support.leastsquares.StiffQr;

/**
 * Sorts the rows of [A c b] into levels of like size, and accumulates the triangular factor of each level. The column c is
 * constant. The operand holds the exponents of the scales of A's columns, and last that of c.
 *
 * @param constant the entries of c, which are 0 if there is no intercept
 */
record LevelsPass(int order, double constant) implements Pass<LevelsPass.Totals> {
    /** Sizes are binary exponents, and are counted from the negative of this, which also holds the rows of zeros. */
    static final int SIZE_OFFSET = 2048;

    static final class Totals implements Serializable {
        private static final long serialVersionUID = 1;

        /** The number of rows of each size. */
        final long[] counts = new long[2 * SIZE_OFFSET];

        /** For each level R by columns, or nothing if it has no row. */
        final double[][] triangles = new double[counts.length / StiffQr.LEVEL_WIDTH][0];
    }

    @Override
    public Worker<Totals> start(BroadcastData.OffHeap broadcast, Arena arena) {
        double[] exponents = WireArrays.of(Objects.requireNonNull(broadcast.operand()));
        Totals totals = new Totals();
        Map<Integer, Matrix> triangles = new TreeMap<>();
        return new Worker<>() {
            @Override
            public @Nullable Matrix visit(RowBlock block, Arena scratch) {
                Matrix rows = withConstant(block.entries().toDense(scratch), scratch);
                int[] sizes = Arrays.stream(RowWeights.sizes(rows.columnBlock(0, order - 1), exponents))
                        .map(size -> Math.clamp((long) size + SIZE_OFFSET, 0, 2 * SIZE_OFFSET - 1))
                        .toArray();
                Arrays.stream(sizes).filter(size -> size > 0).forEach(size -> totals.counts[size]++);
                for (int level : Arrays.stream(sizes)
                        .map(size -> size / StiffQr.LEVEL_WIDTH)
                        .distinct()
                        .toArray()) {
                    int[] chosen = IntStream.range(0, sizes.length)
                            .filter(i -> sizes[i] / StiffQr.LEVEL_WIDTH == level)
                            .toArray();
                    TsqrPass.updateTriangle(
                            Selection.rows(rows, chosen, scratch),
                            triangles.computeIfAbsent(level, _ -> Matrix.zeros(FLOAT64, order, order, arena)));
                }
                return null;
            }

            @Override
            public Totals totals() {
                triangles.forEach((level, r) -> totals.triangles[level] = WireArrays.of(r));
                return totals;
            }
        };
    }

    private Matrix withConstant(Matrix both, Arena arena) {
        Matrix rows = Dense.zeroPadded(both, both.rows(), order, arena);
        rows.columnBlock(order - 1, 1).copyFrom(both.columnBlock(order - 2, 1));
        for (int i = 0; i < rows.rows(); i++) {
            rows.set(i, order - 2, constant);
        }
        return rows;
    }

    @Override
    public Totals merge(Totals totals, Totals other) {
        Arrays.setAll(totals.counts, size -> totals.counts[size] + other.counts[size]);
        Arrays.setAll(totals.triangles, level -> merged(totals.triangles[level], other.triangles[level]));
        return totals;
    }

    private double[] merged(double[] triangle, double[] other) {
        if (triangle.length == 0 || other.length == 0) {
            return triangle.length == 0 ? other : triangle;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix r = WireArrays.matrix(triangle, order, scratch);
            TsqrPass.updateTriangle(WireArrays.matrix(other, order, scratch), r);
            return WireArrays.of(r);
        }
    }

    @Override
    public int width() {
        return order;
    }

    @Override
    public long totalsSize(int columns) {
        return (long) order * order;
    }
}
