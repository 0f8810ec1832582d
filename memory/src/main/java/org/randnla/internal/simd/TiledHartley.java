package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static org.randnla.internal.simd.Tiles.ROW_BYTES;
import static org.randnla.internal.simd.Tiles.WIDTH;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;

/**
 * Chosen outputs of the Hartley transform of many real columns, a tile at a time, as in §9.3's O(n log d).
 *
 * <p>A signal of length N = pq is split into q interleaved subsequences, and each pair of those is one complex
 * transform of length p, which stays in the cache. Output k is Re − Im of the sum of exp(−2πijk/N)·Fⱼ[k mod p]. Every
 * step treats a tile's row as one entry, so the permutation moves whole cache lines, in any layout. Arithmetic is in
 * float64, and neither the layout nor the thread count changes a bit. There is no scalar twin: callers fall back on
 * FFTW.
 */
public final class TiledHartley {
    /** The most bytes for the workers' tiles, one of which may hold a whole panel. */
    private static final long BUDGET = 128L << 20;

    private static final int MIN_SHORT_LENGTH = 128;

    /** The pairs of subsequences that one thread sums at a time. */
    private static final int PAIRS_PER_TERM = 8;

    /** Rows between spectra, which keep their parts out of the same sets of the cache. */
    private static final int GAP = 10;

    /** A row-major x is read in place, up to so many panels at a time. Any other is packed, a panel at a time. */
    private static final int MAX_STRIP = 8;

    private static final int ROWS_PER_TASK = 4096;

    /** The code of padding: its phase has no real part. */
    private static final int ZERO = SignPattern.code(0, 2, true);

    private final int length;
    private final int shortLength;
    private final int pairs;
    private final int count;
    private final MemorySegment twiddles;

    /** For each entry of each subsequence, the code of its row of the input, or {@link #ZERO}. */
    private final MemorySegment sources;

    /** The outputs are summed in the order of their bins. This has the code of each one's place in that order. */
    private final MemorySegment places;

    private final MemorySegment bins;
    private final MemorySegment weights;

    /** Whether {@link #apply} is available for x, and pays for so many outputs of a transform of this length. */
    public static boolean suits(StridedStorage x, int length, int outputs) {
        return KernelChoice.BEST.vectorBits() >= 256
                && !x.scalars().complex()
                && x.columns() >= 2 * WIDTH
                && x.rows() > 0
                && length <= BUDGET / ROW_BYTES
                && shortLength(length, outputs) >= MIN_SHORT_LENGTH
                && outputs <= 4 * shortLength(length, outputs);
    }

    /** Near the number of outputs, which balances the transforms against the last stage. */
    private static int shortLength(int length, int outputs) {
        return Math.min(
                Integer.lowestOneBit(length), Integer.highestOneBit(Math.min(length / 8, Math.max(outputs, 512))));
    }

    /**
     * Overwrites y with a multiple of some outputs of the transform of x, padded with zeros to this length.
     *
     * @param inputs for each row of x, a {@link SignPattern} code with its position in the signal and its sign
     * @param outputs the same for each row of y
     */
    public static void apply(
            double scale, int length, int[] inputs, int[] outputs, StridedStorage x, StridedStorage y) {
        try (Scratch scratch = Scratch.open()) {
            new TiledHartley(length, inputs, (int) x.rows(), outputs, (int) y.rows(), scratch)
                    .apply(scale, x.unconfined(), y.unconfined(), scratch);
        }
    }

    private TiledHartley(int length, int[] inputs, int rows, int[] outputs, int count, Scratch scratch) {
        this.length = length;
        this.count = count;
        shortLength = shortLength(length, count);
        pairs = Math.ceilDiv(length / shortLength, 2);
        twiddles = scratch.allocateUnconfined(shortLength / 4, VectorFourier.TWIDDLE_BYTES);
        sources = scratch.allocateUnconfined(2L * pairs * shortLength, Integer.BYTES);
        places = scratch.allocateUnconfined(count, Integer.BYTES);
        bins = scratch.allocateUnconfined(2L * count, Integer.BYTES);
        weights = scratch.allocateUnconfined(4L * pairs * count, Double.BYTES);
        RootsOfUnity roots = new RootsOfUnity(length);
        setTwiddles(roots);
        setSources(inputs, rows);
        setLastStage(outputs, roots);
    }

    private void setTwiddles(RootsOfUnity roots) {
        for (int block = 0; block < shortLength / 4; block++) {
            for (int power = 1; power <= 3; power++) {
                int exponent = power * reversed(4 * block) * (length / shortLength);
                twiddles.setAtIndex(JAVA_DOUBLE_UNALIGNED, 6L * block + 2L * power - 2, roots.real(exponent));
                twiddles.setAtIndex(JAVA_DOUBLE_UNALIGNED, 6L * block + 2L * power - 1, roots.imaginary(exponent));
            }
        }
    }

    private void setSources(int[] inputs, int rows) {
        int subsequences = length / shortLength;
        for (int i = 0; i < 2 * pairs * shortLength; i++) {
            sources.setAtIndex(JAVA_INT_UNALIGNED, i, ZERO);
        }
        for (int i = 0; i < rows; i++) {
            int position = SignPattern.row(inputs[i]);
            long at = (long) (position % subsequences) * shortLength + position / subsequences;
            sources.setAtIndex(JAVA_INT_UNALIGNED, at, SignPattern.code(i, inputs[i], false));
        }
    }

    /** With Z = Fⱼ + iFⱼ₊₁, 2Fⱼ[k] is Z[k] + conj Z[−k], and 2iFⱼ₊₁[k] is their difference. */
    private void setLastStage(int[] outputs, RootsOfUnity roots) {
        long[] order = new long[count];
        for (int i = 0; i < count; i++) {
            int k = SignPattern.row(outputs[i]);
            order[i] = (long) Math.min(reversed(k), reversed(-k)) << Integer.SIZE | i;
        }
        Arrays.sort(order);
        for (int place = 0; place < count; place++) {
            int output = (int) order[place];
            int code = outputs[output];
            places.setAtIndex(JAVA_INT_UNALIGNED, output, SignPattern.code(place, code, false));
            bins.setAtIndex(JAVA_INT_UNALIGNED, 2L * place, reversed(SignPattern.row(code)));
            bins.setAtIndex(JAVA_INT_UNALIGNED, 2L * place + 1, reversed(-SignPattern.row(code)));
        }
        Parallel.run(Parallel.workers(pairs, 32L * pairs * count), pairs, (_, pair) -> {
            for (int place = 0; place < count; place++) {
                long k = SignPattern.row(outputs[(int) order[place]]);
                int even = (int) (2L * pair * k % length);
                int odd = (int) ((even + k) % length);
                double evenDifference = (roots.real(even) - roots.imaginary(even)) / 2;
                double evenSum = (roots.real(even) + roots.imaginary(even)) / 2;
                double oddDifference = (roots.real(odd) - roots.imaginary(odd)) / 2;
                double oddSum = (roots.real(odd) + roots.imaginary(odd)) / 2;
                long at = 4 * ((long) pair * count + place);
                weights.setAtIndex(JAVA_DOUBLE_UNALIGNED, at, evenDifference + oddSum);
                weights.setAtIndex(JAVA_DOUBLE_UNALIGNED, at + 1, oddDifference - evenSum);
                weights.setAtIndex(JAVA_DOUBLE_UNALIGNED, at + 2, evenDifference - oddSum);
                weights.setAtIndex(JAVA_DOUBLE_UNALIGNED, at + 3, oddDifference + evenSum);
            }
        });
    }

    /** Where a short transform leaves frequency k mod p. */
    private int reversed(int k) {
        return Integer.reverse(k) >>> (Integer.numberOfLeadingZeros(shortLength) + 1);
    }

    /** Strips of columns are divided among as many workers as have room, and any other threads help within strips. */
    private void apply(double scale, StridedStorage x, StridedStorage y, Scratch scratch) {
        boolean rowMajor = x.columnStep() == 1;
        int panels = Tiles.panels(x);
        int threads = Parallel.workers(Integer.MAX_VALUE, 4 * x.columns() * length);
        int stripPanels = rowMajor ? Math.clamp(panels / (2 * threads), 1, MAX_STRIP) : 1;
        int strips = Math.ceilDiv(panels, stripPanels);
        long packedRows = rowMajor ? 0 : x.rows();
        long workRows = stripPanels * (2L * shortLength + GAP + 2L * count);
        int workers = Math.clamp(BUDGET / ((packedRows + workRows) * ROW_BYTES), 1, Math.min(threads, strips));
        int terms = Math.ceilDiv(pairs, PAIRS_PER_TERM);
        int slots = Math.clamp(BUDGET / (workers * workRows * ROW_BYTES), 1, Math.min(threads / workers, terms));
        MemorySegment[] packed = scratch.perWorker(workers, packedRows, ROW_BYTES);
        MemorySegment[] totals = scratch.perWorker(workers, (long) stripPanels * count, ROW_BYTES);
        MemorySegment[] sums = scratch.perWorker(workers * slots, (long) stripPanels * count, ROW_BYTES);
        MemorySegment[] spectra = scratch.perWorker(workers * slots, stripPanels * (2L * shortLength + GAP), ROW_BYTES);
        Parallel.run(workers, strips, (worker, strip) -> {
            long first = (long) strip * stripPanels * WIDTH;
            long end = Math.min(x.columns(), first + (long) stripPanels * WIDTH);
            long start = Math.min(first, end - WIDTH);
            StridedStorage columns = x.block(0, start, x.rows(), end - start);
            StridedStorage source = rowMajor ? columns : pack(columns, packed[worker]);
            int own = worker * slots;
            OrderedReduction.run(
                    slots,
                    terms,
                    (slot, term) -> sumPairs(term * PAIRS_PER_TERM, source, spectra[own + slot], sums[own + slot]),
                    (slot, term) -> KernelChoice.BEST.combine(
                            1,
                            new Scalars(sums[own + slot], false, 1),
                            0,
                            term == 0 ? 0 : 1,
                            new Scalars(totals[worker], false, 1),
                            0,
                            stripPanels * count * WIDTH));
            unpack(scale, totals[worker], sums[own], y.block(0, first, count, end - first));
        });
    }

    private static StridedStorage pack(StridedStorage panel, MemorySegment tile) {
        int chunks = (int) Math.ceilDiv(panel.rows(), ROWS_PER_TASK);
        Parallel.run(Parallel.workers(chunks, panel.rows() * WIDTH), chunks, (_, chunk) -> {
            long first = (long) chunk * ROWS_PER_TASK;
            KernelChoice.BEST.pack(
                    panel.block(first, 0, Math.min(ROWS_PER_TASK, panel.rows() - first), WIDTH),
                    tile.asSlice(first * ROW_BYTES));
        });
        return asMatrix(tile, panel.rows());
    }

    /** Sets a tile of sums for each panel of x to the share of some pairs of subsequences. */
    private void sumPairs(int firstPair, StridedStorage x, MemorySegment spectra, MemorySegment sums) {
        long spectrumBytes = (2L * shortLength + GAP) * ROW_BYTES;
        long imaginaryOffset = (shortLength + GAP / 2L) * ROW_BYTES;
        long codeBytes = (long) shortLength * Integer.BYTES;
        sums.fill((byte) 0);
        for (int pair = firstPair; pair < Math.min(pairs, firstPair + PAIRS_PER_TERM); pair++) {
            for (int part = 0; part < 2; part++) {
                MemorySegment codes = sources.asSlice((2L * pair + part) * codeBytes);
                VectorFourier.selectRows(codes, shortLength, x, spectra.asSlice(part * imaginaryOffset), spectrumBytes);
            }
            MemorySegment factors = weights.asSlice(4L * pair * count * Double.BYTES);
            for (int panel = 0; panel < Tiles.panels(x); panel++) {
                MemorySegment real = spectra.asSlice(panel * spectrumBytes);
                MemorySegment imaginary = real.asSlice(imaginaryOffset);
                VectorFourier.transform(real, imaginary, shortLength, twiddles);
                VectorFourier.addBins(
                        real,
                        imaginary,
                        shortLength,
                        bins,
                        factors,
                        count,
                        sums.asSlice((long) panel * count * ROW_BYTES));
            }
        }
    }

    /** Puts the outputs in order. The columns of a narrow panel are the last lanes of its tile. */
    private void unpack(double scale, MemorySegment totals, MemorySegment workspace, StridedStorage strip) {
        for (int number = 0; number < Tiles.panels(strip); number++) {
            StridedStorage panel = Tiles.panel(strip, number, 0, count);
            StridedStorage total = asMatrix(totals.asSlice((long) number * count * ROW_BYTES), count);
            VectorFourier.selectRows(places, count, total, workspace, 0);
            Tiles.unpack(scale, workspace.asSlice((WIDTH - panel.columns()) * Double.BYTES), panel);
        }
    }

    private static StridedStorage asMatrix(MemorySegment tile, long rows) {
        return StridedStorage.of(new Scalars(tile, false, 1), rows, WIDTH, WIDTH, false, false);
    }
}
