package org.randnla.graph;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.randnla.Matrix;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;
import org.randnla.internal.ScratchArray;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.BlockPartition;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.StridedStorage;

/**
 * The pseudoinverse of an {@link LdlFactor}, in the row order of the matrix that it approximates. Right-hand sides are
 * divided among threads.
 */
final class ApproximateInverse {
    private final Components components;
    private final OffHeapDoubles diagonal;
    private final LdlFactor factor;
    private final int sheets;

    /** For each row of the matrix and each sheet of Gremban's cover, an index into the factor's vectors. */
    private final OffHeapInts positions;

    ApproximateInverse(SddMatrix a, GrembanReduction reduction, LdlFactor factor, Arena arena) {
        this.components = a.components;
        diagonal = a.diagonal;
        this.factor = factor;
        sheets = reduction.sheets();
        positions = OffHeapInts.zeros((long) sheets * a.order(), arena);
        for (int i = 0; i < a.order(); i++) {
            for (int sheet = 0; sheet < sheets; sheet++) {
                positions.set((long) sheets * i + sheet, factor.positionOf(reduction.vertexOf(i) + sheet));
            }
        }
    }

    /**
     * Projecting before and after keeps the operator symmetric, and rounding errors from accumulating in the null
     * space.
     */
    void apply(Matrix x, Matrix y) {
        y.copyFrom(x);
        components.project(y);
        substitute(y);
        components.project(y);
    }

    /**
     * The same up to a null vector, for an x in the range of A. Its projections are orthogonal in the inner product of
     * the diagonal, so that they do not move the rounding errors of heavy rows into light ones.
     */
    void applyWeighted(Matrix x, Matrix y) {
        y.copyFrom(x);
        components.project(y, diagonal::get, _ -> 1);
        substitute(y);
        components.project(y, _ -> 1, diagonal::get);
    }

    private void substitute(Matrix y) {
        StridedStorage block = Dense.entries(y).unconfined();
        Consumer<MemorySegment> solver = factor.solver();
        OffHeapInts sharedPositions = positions.forParallelUse();
        int workers = Parallel.workers(y.columns(), y.columns() * factor.entries());
        try (Scratch scratch = Scratch.open()) {
            List<ScratchArray> vectors = IntStream.range(0, workers)
                    .mapToObj(_ -> new ScratchArray(factor.vectorLength(), Double.BYTES, scratch))
                    .toList();
            Parallel.run(workers, y.columns(), (worker, j) -> {
                ScratchArray vector = vectors.get(worker);
                BlockPartition rows = new BlockPartition(y.rows(), 1, 1);
                rows.forEach(
                        4,
                        (_, row, _, count, _) ->
                                scatter(block.scalars(), block.at(0, j), (int) row, count, sharedPositions, vector));
                solver.accept(vector.segment());
                rows.forEach(
                        4,
                        (_, row, _, count, _) ->
                                gather(vector, sharedPositions, block.scalars(), block.at(0, j), (int) row, count));
            });
        }
    }

    private void scatter(Scalars from, long origin, int first, int count, OffHeapInts at, ScratchArray vector) {
        for (int i = first; i < first + count; i++) {
            double value = from.get(origin + i);
            vector.setDouble(at.get((long) sheets * i), value);
            if (sheets == 2) {
                vector.setDouble(at.get(2L * i + 1), -value);
            }
        }
    }

    private void gather(ScratchArray vector, OffHeapInts at, Scalars to, long origin, int first, int count) {
        for (int i = first; i < first + count; i++) {
            double value = vector.getDouble(at.get((long) sheets * i));
            to.set(origin + i, sheets == 2 ? (value - vector.getDouble(at.get(2L * i + 1))) / 2 : value);
        }
    }
}
