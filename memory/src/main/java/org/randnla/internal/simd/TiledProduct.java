package org.randnla.internal.simd;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;

/**
 * Threaded products y = Mx of a sparse M with a dense x, a tile at a time.
 *
 * <p>Each entry of y is summed by one task in one order, so the thread count changes no bit.
 */
public final class TiledProduct {
    /** The rows of a tile that stays in the L1 cache. Other lengths are no faster. */
    private static final int CHUNK = SignPattern.GROUP;

    /** A kernel applied to the rows, or columns, {@code [first, first + count)} of M. */
    @FunctionalInterface
    private interface RangeKernel {
        void run(int first, int count, MemorySegment in, MemorySegment out);
    }

    private TiledProduct() {}

    /** Multiplies by a CSR matrix if {@code byRows}, and otherwise a CSC matrix. */
    public static void multiply(CompressedStorage matrix, boolean byRows, StridedStorage x, StridedStorage y) {
        CompressedStorage a = matrix.unconfined();
        Kernels kernels = KernelChoice.BEST;
        if (x.columns() == 1 && !a.values().complex()) {
            SparseVectorProduct.multiply(a, byRows, x, y);
        } else if (byRows) {
            gather((first, count, in, out) -> kernels.gather(a, first, count, in, out), a.entries(), 1, x, y);
        } else {
            scatter((first, count, in, out) -> kernels.scatter(a, first, count, in, out), a.entries(), 1, x, y);
        }
    }

    /** Multiplies by a multiple of a sign matrix, whose codes are in unconfined memory. */
    public static void multiply(double scale, SignPattern s, StridedStorage x, StridedStorage y) {
        if (WideSignProduct.suits(s, x, y)) {
            WideSignProduct.multiply(scale, s, x, y);
            return;
        }
        long entries = (long) s.columns() * s.layers();
        scatter(
                (first, count, in, out) -> KernelChoice.BEST.scatterSigns(s, first, count, in, out),
                entries,
                scale,
                x,
                y);
    }

    /** Multiplies by a multiple of the adjoint of a sign matrix. */
    public static void multiplyAdjoint(double scale, SignPattern s, StridedStorage x, StridedStorage y) {
        long entries = (long) s.columns() * s.layers();
        gather(
                (first, count, in, out) -> KernelChoice.BEST.gatherSigns(s, first, count, in, out),
                entries,
                scale,
                x,
                y);
    }

    /** M by columns: x streams past a whole panel of y, and each panel is a task. */
    private static void scatter(
            RangeKernel kernel, long entries, double scale, StridedStorage input, StridedStorage output) {
        StridedStorage x = input.unconfined();
        StridedStorage y = output.unconfined();
        int panels = Tiles.panels(x);
        int workers = Parallel.workers(panels, (entries + x.rows() + y.rows()) * x.columns());
        try (Scratch scratch = Scratch.open()) {
            MemorySegment[] chunks = scratch.perWorker(workers, CHUNK, Tiles.ROW_BYTES);
            MemorySegment[] sums = scratch.perWorker(workers, y.rows(), Tiles.ROW_BYTES);
            Parallel.run(workers, panels, (worker, panel) -> {
                sums[worker].fill((byte) 0);
                for (long first = 0; first < x.rows(); first += CHUNK) {
                    int count = (int) Math.min(CHUNK, x.rows() - first);
                    KernelChoice.BEST.pack(Tiles.panel(x, panel, first, count), chunks[worker]);
                    kernel.run((int) first, count, chunks[worker], sums[worker]);
                }
                Tiles.unpack(scale, sums[worker], Tiles.panel(y, panel, 0, y.rows()));
            });
        }
    }

    /** M by rows: a whole panel of x is packed, and each chunk of y is a task. */
    private static void gather(
            RangeKernel kernel, long entries, double scale, StridedStorage input, StridedStorage output) {
        StridedStorage x = input.unconfined();
        StridedStorage y = output.unconfined();
        int inChunks = (int) Math.ceilDiv(x.rows(), CHUNK);
        int outChunks = (int) Math.ceilDiv(y.rows(), CHUNK);
        int workers = Parallel.workers(outChunks, (entries + y.rows()) * Tiles.WIDTH);
        try (Scratch scratch = Scratch.open()) {
            MemorySegment tile = scratch.allocateUnconfined(x.rows(), Tiles.ROW_BYTES);
            MemorySegment[] chunks = scratch.perWorker(workers, CHUNK, Tiles.ROW_BYTES);
            for (int number = 0; number < Tiles.panels(x); number++) {
                int panel = number;
                Parallel.run(Parallel.workers(inChunks, x.rows() * Tiles.WIDTH), inChunks, (_, chunk) -> {
                    long first = (long) chunk * CHUNK;
                    long count = Math.min(CHUNK, x.rows() - first);
                    KernelChoice.BEST.pack(Tiles.panel(x, panel, first, count), tile.asSlice(first * Tiles.ROW_BYTES));
                });
                Parallel.run(workers, outChunks, (worker, chunk) -> {
                    int first = chunk * CHUNK;
                    int count = (int) Math.min(CHUNK, y.rows() - first);
                    kernel.run(first, count, tile, chunks[worker]);
                    Tiles.unpack(scale, chunks[worker], Tiles.panel(y, panel, first, count));
                });
            }
        }
    }
}
