package org.randnla.bench;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.randnla.ElementType;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.simd.CompressedStorage;
import org.randnla.internal.simd.KernelChoice;
import org.randnla.internal.simd.Kernels;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.SignPattern;
import org.randnla.internal.simd.StridedStorage;
import org.randnla.internal.simd.Tiles;

/** Each vector kernel beside its scalar twin, on one thread: 4,000 rows of eight nonzeros, or 32,000 scalars. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class KernelBenchmark {
    private static final int ROWS = 4000;
    private static final int PER_ROW = 8;
    private static final int ENTRIES = ROWS * PER_ROW;

    @Param("true")
    public boolean vector;

    private Kernels kernels;
    private CompressedStorage sparse;
    private SignPattern signs;
    private MemorySegment in;
    private MemorySegment out;

    @Setup
    public void makeData() {
        kernels = vector ? KernelChoice.BEST : KernelChoice.SCALAR;
        if (vector && kernels.vectorBits() == 0) {
            throw new IllegalStateException("the vector kernels are not in use");
        }
        Arena arena = Arena.ofAuto();
        RandomStream stream = RandomStream.of(1, "benchmark");
        in = stream.gaussian(ElementType.FLOAT64, Tiles.WIDTH, ROWS, arena).segment();
        out = stream.gaussian(ElementType.FLOAT64, Tiles.WIDTH, ROWS, arena).segment();
        Scalars values = new Scalars(
                stream.gaussian(ElementType.FLOAT64, ENTRIES, 1, arena).segment(), false, 1);
        sparse = new CompressedStorage(
                arena.allocate(JAVA_LONG, ROWS + 1), arena.allocate(JAVA_INT, ENTRIES), values, false);
        signs = new SignPattern(arena.allocate(JAVA_INT, ENTRIES), ROWS, PER_ROW, false);
        SplittableRandom random = new SplittableRandom(1);
        for (int e = 0; e < ENTRIES; e++) {
            sparse.pointers().setAtIndex(JAVA_LONG, e / PER_ROW + 1, e + 1);
            sparse.indices().setAtIndex(JAVA_INT, e, random.nextInt(ROWS));
            signs.set(e % PER_ROW, e / PER_ROW, SignPattern.code(random.nextInt(ROWS), random.nextLong(), false));
        }
    }

    @Benchmark
    public double sumOfSquares() {
        return kernels.sumOfSquares(sparse.values(), 0, ENTRIES, 1);
    }

    @Benchmark
    public void pack() {
        kernels.pack(StridedStorage.of(sparse.values(), ROWS, Tiles.WIDTH, ROWS, true, false), out);
    }

    @Benchmark
    public void gather() {
        kernels.gather(sparse, 0, ROWS, in, out);
    }

    @Benchmark
    public void scatter() {
        kernels.scatter(sparse, 0, ROWS, in, out);
    }

    @Benchmark
    public void gatherSigns() {
        for (int first = 0; first < ROWS; first += SignPattern.GROUP) {
            kernels.gatherSigns(signs, first, Math.min(SignPattern.GROUP, ROWS - first), in, out);
        }
    }

    @Benchmark
    public void scatterSigns() {
        for (int first = 0; first < ROWS; first += SignPattern.GROUP) {
            kernels.scatterSigns(signs, first, Math.min(SignPattern.GROUP, ROWS - first), in, out);
        }
    }
}
