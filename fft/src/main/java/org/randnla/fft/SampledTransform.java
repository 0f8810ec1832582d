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
import org.randnla.internal.simd.TiledHartley;

/**
 * Scatters each column into zeros, transforms it, and reads some of the result. Columns are divided among threads.
 *
 * <p>Where few results are read, the transform is split as in §9.3's O(n log d): q short transforms of every q-th entry
 * stay in the cache and run twice as fast, and {@link PrunedLastStage} takes the last step for the wanted results
 * alone. Real row-major input goes to {@link TiledHartley} where that suits it. For contiguous columns FFTW is the faster.
 */
final class SampledTransform {
    /** The columns of a row-major block that are made contiguous together: a cache line of float64. */
    private static final int PANEL = 8;

    /** With fewer columns, the sines and cosines of a split cost more than it saves. */
    private static final int SPLIT_COLUMNS = 16;

    /** FFTW's estimated plans are fastest at multiples of this, which also keeps every subsequence aligned. */
    static final int LENGTH_MULTIPLE = 128;

    private static final int MIN_SHORT_LENGTH = 2048;

    private final ElementType type;
    private final int length;
    private final boolean backward;
    private final int[] inputs;
    private final int[] outputs;

    /**
     * The coordinates are {@link SignPattern} codes; the phases of the outputs are conjugated. An instance serves one
     * call of {@link #apply}, which overwrites {@code inputs}.
     */
    SampledTransform(ElementType type, int length, boolean backward, int[] inputs, int[] outputs) {
        this.type = type;
        this.length = length;
        this.backward = backward;
        this.inputs = inputs;
        this.outputs = outputs;
    }

    void apply(double scale, Matrix input, Matrix output) {
        StridedStorage x = Dense.entries(input).unconfined();
        StridedStorage y = Dense.entries(output).unconfined();
        if (input.order() == Order.ROW_MAJOR && TiledHartley.suits(x, length, output.rows())) {
            TiledHartley.apply(scale, length, inputs, outputs, x, y);
            return;
        }
        int shortLength = input.columns() < SPLIT_COLUMNS ? length : shortLengthFor(output.rows());
        int subsequences = length / shortLength;
        for (int i = 0; i < input.rows() && subsequences > 1; i++) {
            int position = SignPattern.row(inputs[i]);
            inputs[i] =
                    SignPattern.code(position % subsequences * shortLength + position / subsequences, inputs[i], true);
        }
        boolean contiguous = input.order() == Order.COLUMN_MAJOR;
        int width = contiguous ? 1 : Math.clamp(x.columns(), 1, PANEL);
        int panels = Math.ceilDiv(input.columns(), width);
        int workers = Parallel.workers(panels, 4 * x.columns() * length);
        Plan.Kind kind = !type.isComplex() ? Plan.Kind.REAL_FORWARD : backward ? Plan.Kind.BACKWARD : Plan.Kind.FORWARD;
        try (Plan plan = Plan.acquire(kind, type, shortLength);
                Scratch scratch = Scratch.open()) {
            PrunedLastStage lastStage =
                    new PrunedLastStage(kind, shortLength, subsequences, outputs, output.rows(), scratch);
            // Every column writes the same positions, so the padding stays zero.
            MemorySegment[] signals = scratch.perWorker(workers, length, type.bytes());
            MemorySegment[] spectra = scratch.perWorker(workers, shortLength + 2L, type.bytes());
            MemorySegment[] sums =
                    scratch.perWorker(workers, y.rows(), type.toDouble().bytes());
            MemorySegment[] copies = scratch.perWorker(workers, contiguous ? 0 : x.rows() * width, type.bytes());
            Parallel.run(workers, panels, (worker, panel) -> {
                long first = (long) panel * width;
                StridedStorage source = x.block(0, first, x.rows(), Math.min(width, x.columns() - first));
                StridedStorage columns = contiguous ? source : copy(source, copies[worker]);
                for (int j = 0; j < columns.columns(); j++) {
                    scatter(columns.block(0, j, x.rows(), 1), Dense.scalars(signals[worker], type));
                    sums[worker].fill((byte) 0);
                    for (int number = 0; number < subsequences; number++) {
                        plan.execute(
                                signals[worker].asSlice((long) number * shortLength * type.bytes()), spectra[worker]);
                        lastStage.add(number, Dense.scalars(spectra[worker], type), sums[worker]);
                    }
                    StridedStorage result =
                            StridedStorage.column(Dense.scalars(sums[worker], type.toDouble()), y.rows());
                    Entrywise.combine(scale, result, 0, y.block(0, first + j, y.rows(), 1));
                }
            });
        }
    }

    private int shortLengthFor(int wanted) {
        int shortLength = length;
        for (int factor : new int[] {2, 3, 5}) {
            while (shortLength % (factor * LENGTH_MULTIPLE) == 0
                    && shortLength / factor >= Math.max(MIN_SHORT_LENGTH, 4L * wanted)) {
                shortLength /= factor;
            }
        }
        return shortLength;
    }

    private StridedStorage copy(StridedStorage panel, MemorySegment buffer) {
        StridedStorage copy = StridedStorage.of(
                Dense.scalars(buffer, type), panel.rows(), panel.columns(), Math.max(1, panel.rows()), true, false);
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
