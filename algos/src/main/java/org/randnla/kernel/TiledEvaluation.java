package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.function.Consumer;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;

/**
 * Evaluates a block of a kernel matrix in tiles that stay in the cache. Each strip of rows goes to one thread, so
 * results do not depend on their number.
 */
final class TiledEvaluation {
    private static final int HEIGHT = 256;
    private static final int WIDTH = 128;

    /** About the scalar operations of one entry. */
    private static final int OPERATIONS_PER_ENTRY = 16;

    /** The entries between two checks of the interrupt flag. */
    private static final long ENTRIES_BETWEEN_CHECKS = 1 << 26;

    private TiledEvaluation() {}

    @FunctionalInterface
    private interface Strip {
        void run(Points rows, Points columns, int first);
    }

    /** K(rows, columns) as a new matrix. */
    static Matrix block(Points rows, Points columns, Arena arena) {
        Matrix block = Matrix.zeros(rows.type(), rows.size(), columns.size(), arena);
        fill(rows, columns, block);
        return block;
    }

    /** Overwrites a column-major block with K(rows, columns). */
    static void fill(Points rows, Points columns, Matrix block) {
        Matrix to = Dense.unconfined(block);
        forEachStrip(rows, columns, (strip, all, first) -> {
            for (int j = 0; j < all.size(); j += WIDTH) {
                int width = Math.min(WIDTH, all.size() - j);
                strip.evaluate(all.range(j, width), to.block(first, j, strip.size(), width));
            }
        });
    }

    /** Overwrites y with K(rows, columns)·x. */
    static void multiply(Points rows, Points columns, Matrix x, Matrix y) {
        multiply(rows, columns, _ -> {}, x, y);
    }

    /** The same, after a change to each tile, which may be made on any thread. */
    static void multiply(Points rows, Points columns, Consumer<Matrix> change, Matrix x, Matrix y) {
        Matrix from = Dense.unconfined(x);
        Matrix to = Dense.unconfined(y);
        to.clear();
        forEachStrip(rows, columns, (strip, all, first) -> {
            try (Scratch scratch = Scratch.open()) {
                Matrix workspace = Matrix.zeros(x.type(), strip.size(), Math.min(WIDTH, all.size()), scratch);
                for (int j = 0; j < all.size(); j += WIDTH) {
                    Matrix tile = workspace.columnBlock(0, Math.min(WIDTH, all.size() - j));
                    strip.evaluate(all.range(j, tile.columns()), tile);
                    change.accept(tile);
                    Blas.gemm(1, tile, from.rowBlock(j, tile.columns()), 1, to.rowBlock(first, strip.size()));
                }
            }
        });
    }

    private static void forEachStrip(Points rows, Points columns, Strip action) {
        Points shared = rows.forWorkerThreads();
        Points left = Objects.requireNonNullElse(shared, rows);
        Points right = Objects.requireNonNullElse(columns.forWorkerThreads(), columns);
        int strips = Math.ceilDiv(rows.size(), HEIGHT);
        long entries = (long) HEIGHT * Math.max(1, columns.size());
        int round = (int) Math.max(4L * Parallel.threads(), ENTRIES_BETWEEN_CHECKS / entries);
        for (int done = 0; done < strips; done += round) {
            Checks.notInterrupted();
            int start = done;
            int tasks = Math.min(round, strips - done);
            Parallel.run(
                    shared == null ? 1 : Parallel.workers(tasks, OPERATIONS_PER_ENTRY * entries * tasks),
                    tasks,
                    (_, task) -> {
                        int first = (start + task) * HEIGHT;
                        try (Scratch scratch = Scratch.open()) {
                            action.run(
                                    left.range(first, Math.min(HEIGHT, rows.size() - first))
                                            .forTiles(scratch),
                                    right,
                                    first);
                        }
                    });
        }
    }
}
