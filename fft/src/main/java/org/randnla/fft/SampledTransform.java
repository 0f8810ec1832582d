package org.randnla.fft;

import java.lang.foreign.MemorySegment;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.Entrywise;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.SignPattern;
import org.randnla.internal.simd.StridedStorage;

/**
 * Scatters each column into zeros, transforms it, and reads some of the result. Columns are shared among threads.
 *
 * <p>Where few results are read, the transform is split as in §9.3's O(n log d): q short transforms of every q-th entry
 * stay in the cache and run twice as fast, and {@link Readout} takes the last step for the wanted results alone.
 */
final class SampledTransform {
    /** The columns of a row-major block that are made contiguous together: a cache line of float64. */
    private static final int PANEL = 8;

    /** With fewer columns, the sines and cosines of a split cost more than it saves. */
    private static final int SPLIT_COLUMNS = 16;

    /** FFTW's estimated plans are fastest at multiples of this, which also keeps every piece aligned. */
    static final int GRAIN = 128;

    private static final int SHORTEST_PIECE = 2048;

    private final ElementType type;
    private final int length;
    private final boolean backward;
    private final int[] inputs;
    private final int[] outputs;

    /** The coordinates are {@link SignPattern} codes, whose phases are conjugated on the way out. It is used once. */
    SampledTransform(ElementType type, int length, boolean backward, int[] inputs, int[] outputs) {
        this.type = type;
        this.length = length;
        this.backward = backward;
        this.inputs = inputs;
        this.outputs = outputs;
    }

    void apply(double scale, Matrix input, Matrix output) {
        StridedStorage x = Dense.entries(input).lend();
        StridedStorage y = Dense.entries(output).lend();
        int piece = input.columns() < SPLIT_COLUMNS ? length : pieceLength(output.rows());
        int pieces = length / piece;
        for (int i = 0; i < input.rows() && pieces > 1; i++) {
            int place = SignPattern.row(inputs[i]);
            inputs[i] = SignPattern.code(place % pieces * piece + place / pieces, inputs[i], true);
        }
        boolean contiguous = input.order() == Order.COLUMN_MAJOR;
        int width = contiguous ? 1 : Math.clamp(x.columns(), 1, PANEL);
        int panels = Math.ceilDiv(input.columns(), width);
        int lanes = Parallel.lanes(panels, 4 * x.columns() * length);
        Plan.Kind kind = !type.isComplex() ? Plan.Kind.REAL_FORWARD : backward ? Plan.Kind.BACKWARD : Plan.Kind.FORWARD;
        try (Plan plan = Plan.acquire(kind, type, piece);
                Scratch scratch = Scratch.open()) {
            Readout readout = new Readout(kind, piece, pieces, outputs, output.rows(), scratch);
            // Every column writes the same places, so the padding stays zero.
            MemorySegment[] signals = scratch.perLane(lanes, length, type.bytes());
            MemorySegment[] spectra = scratch.perLane(lanes, piece + 2L, type.bytes());
            MemorySegment[] sums =
                    scratch.perLane(lanes, y.rows(), type.toDouble().bytes());
            MemorySegment[] copies = scratch.perLane(lanes, contiguous ? 0 : x.rows() * width, type.bytes());
            Parallel.run(lanes, panels, (lane, panel) -> {
                long first = (long) panel * width;
                StridedStorage source = x.block(0, first, x.rows(), Math.min(width, x.columns() - first));
                StridedStorage columns = contiguous ? source : copy(source, copies[lane]);
                for (int j = 0; j < columns.columns(); j++) {
                    scatter(columns.block(0, j, x.rows(), 1), Dense.scalars(signals[lane], type));
                    sums[lane].fill((byte) 0);
                    for (int number = 0; number < pieces; number++) {
                        plan.execute(signals[lane].asSlice((long) number * piece * type.bytes()), spectra[lane]);
                        readout.add(number, Dense.scalars(spectra[lane], type), sums[lane]);
                    }
                    StridedStorage result = StridedStorage.column(Dense.scalars(sums[lane], type.toDouble()), y.rows());
                    Entrywise.combine(scale, result, 0, y.block(0, first + j, y.rows(), 1));
                }
            });
        }
    }

    private int pieceLength(int wanted) {
        int piece = length;
        for (int factor : new int[] {2, 3, 5}) {
            while (piece % (factor * GRAIN) == 0 && piece / factor >= Math.max(SHORTEST_PIECE, 4L * wanted)) {
                piece /= factor;
            }
        }
        return piece;
    }

    private StridedStorage copy(StridedStorage panel, MemorySegment room) {
        StridedStorage copy = StridedStorage.of(
                Dense.scalars(room, type), panel.rows(), panel.columns(), Math.max(1, panel.rows()), true, false);
        Entrywise.combine(1, panel, 0, copy);
        return copy;
    }

    private void scatter(StridedStorage column, Scalars signal) {
        Scalars from = column.scalars();
        long first = column.origin();
        int count = (int) column.rows();
        if (!type.isComplex()) {
            for (int i = 0; i < count; i++) {
                signal.set(SignPattern.row(inputs[i]), SignPattern.real(inputs[i]) * from.get(first + i));
            }
            return;
        }
        for (int i = 0; i < count; i++) {
            double real = from.get(first + 2L * i);
            double imaginary = column.imaginarySign() * from.get(first + 2L * i + 1);
            int code = inputs[i];
            signal.set(
                    2L * SignPattern.row(code),
                    SignPattern.real(code) * real - SignPattern.imaginary(code) * imaginary);
            signal.set(
                    2L * SignPattern.row(code) + 1,
                    SignPattern.real(code) * imaginary + SignPattern.imaginary(code) * real);
        }
    }
}
