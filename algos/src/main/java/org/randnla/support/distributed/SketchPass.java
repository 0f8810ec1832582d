package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SignMatrix;
import org.randnla.support.operator.Centring;

/**
 * Accumulates SA, by columns, for a sparse sign embedding S (§9.2). Each worker draws the columns of S at the positions of
 * its rows.
 */
record SketchPass(int rows, long seed) implements Pass<double[]> {
    private static final int NONZEROS = 8;

    @Override
    public Worker<double[]> start(BroadcastData.OffHeap broadcast, Arena arena) {
        Matrix sketch = Matrix.zeros(FLOAT64, rows, broadcast.columns(), arena);
        Centring centring = broadcast.centring();
        return new Worker<>() {
            @Override
            public @Nullable Matrix visit(RowBlock block, Arena unused) {
                try (Scratch scratch = Scratch.open()) {
                    StoredMatrix a = block.entries();
                    SignMatrix s = SignMatrix.draw(
                            RandomStream.of(seed, "distributed sketch"),
                            FLOAT64,
                            rows,
                            block.positions(),
                            a.rows(),
                            Math.min(NONZEROS, rows),
                            scratch);
                    Matrix term = Matrix.zeros(FLOAT64, rows, a.columns(), scratch);
                    if (centring == null) {
                        s.sketch(a, term);
                    } else {
                        centring.sketch(s::sketch, a, term);
                    }
                    Blas.add(1, term, 1, sketch);
                }
                return null;
            }

            @Override
            public double[] totals() {
                return WireArrays.of(sketch);
            }
        };
    }

    @Override
    public double[] merge(double[] sketch, double[] other) {
        WireArrays.add(other, sketch);
        return sketch;
    }

    @Override
    public int width() {
        return NONZEROS;
    }

    @Override
    public long totalsSize(int columns) {
        return (long) rows * columns;
    }
}
