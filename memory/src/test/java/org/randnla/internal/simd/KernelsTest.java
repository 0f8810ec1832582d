package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.MemorySegment;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.ElementType;
import org.randnla.testing.ChildJvm;
import org.randnla.testing.Fixture;

/** Each vector kernel against its scalar twin. */
class KernelsTest extends Fixture {
    private static final int N = 37;

    @Test
    void theVectorKernelsAreTheOnesInUse() {
        assertInstanceOf(VectorKernels.class, KernelChoice.BEST);
    }

    private Scalars scalars(ElementType type, int count) {
        return new Scalars(random(type, count, 1).segment(), type.isSingle(), type.isComplex() ? 2 : 1);
    }

    @ParameterizedTest
    @EnumSource
    void theTwinsAgree(ElementType type) {
        compareSumsOfSquares(type);
        compareSparseKernels(type);
        comparePacking(type);
        compareWideKernels(type);
        compareColumnKernels(type);
    }

    private void compareColumnKernels(ElementType type) {
        Scalars x = scalars(type, 8 * N);
        Scalars doubles = scalars(FLOAT64, 8 * N);
        for (int count = 0; count < N; count++) {
            int length = count;
            assertEquals(
                    KernelChoice.SCALAR.dot(x, 3, doubles, 1, count),
                    KernelChoice.BEST.dot(x, 3, doubles, 1, count),
                    1e-13);
            for (double beta : new double[] {0, 0.7}) {
                assertTwins((kernels, y) -> kernels.combine(1.3, x, 3, beta, new Scalars(y, false, 1), 2, length), 0);
            }
            StridedStorage columns = StridedStorage.of(doubles, N, 8, N, true, false)
                    .block(1, 2, count, 1 + count % Kernels.COLUMN_GROUP);
            assertTwins((kernels, y) -> kernels.addColumns(columns, doubles.data(), 5, y), 1e-13);
            assertTwins((kernels, sums) -> kernels.dotColumns(columns, doubles.data(), sums, 5), 1e-13);
            CompensatedSums lanes = new CompensatedSums(
                    arena.allocate(JAVA_DOUBLE, Kernels.MAX_LANES), arena.allocate(JAVA_DOUBLE, Kernels.MAX_LANES));
            assertTwins((kernels, y) -> kernels.addPrecisely(columns, 0.3, new CompensatedSums(y, y.asSlice(8L * N))));
            assertTwins((kernels, y) -> {
                CompensatedSums sums = new CompensatedSums(y, y.asSlice(8).fill((byte) 0));
                kernels.dotPrecisely(columns, doubles.data(), lanes, sums, 0);
                double rounded = sums.get(0);
                y.fill((byte) 0).set(JAVA_DOUBLE, 0, rounded);
            });
            assertTwins((kernels, tile) -> kernels.rotateRows(tile, length, length % 5, doubles.data(), -1));
        }
    }

    private void compareSumsOfSquares(ElementType type) {
        Scalars x = scalars(type, 80);
        for (int count = 0; count < 70; count++) {
            double expected = KernelChoice.SCALAR.sumOfSquares(x, 3, count, 0.5);
            assertEquals(expected, KernelChoice.BEST.sumOfSquares(x, 3, count, 0.5), 1e-14 * expected);
        }
    }

    private void compareSparseKernels(ElementType type) {
        MemorySegment pointers = arena.allocate(JAVA_LONG, N + 1);
        int entries = 0;
        for (int row = 0; row < N; row++) {
            entries += row % 11;
            pointers.setAtIndex(JAVA_LONG, row + 1, entries);
        }
        MemorySegment indices =
                arena.allocateFrom(JAVA_INT, random.ints(entries, 0, N).toArray());
        SignPattern signs = new SignPattern(arena.allocate(JAVA_INT, 3 * N), N, 3, type.isComplex());
        for (int e = 0; e < 3 * N; e++) {
            signs.set(e % 3, e / 3, SignPattern.code(random.nextInt(N), random.nextLong(), type.isComplex()));
        }
        MemorySegment in = random(ElementType.FLOAT64, Tiles.WIDTH, N).segment();
        for (boolean conjugated : new boolean[] {false, true}) {
            CompressedStorage a = new CompressedStorage(pointers, indices, scalars(type, entries), conjugated);
            assertTwins((kernels, out) -> kernels.gather(a, 2, N - 3, in, out));
            assertTwins((kernels, out) -> kernels.scatter(a, 2, N - 3, in, out));
        }
        assertTwins((kernels, out) -> kernels.gatherSigns(signs, 2, N - 3, in, out));
        assertTwins((kernels, out) -> kernels.scatterSigns(signs, 2, N - 3, in, out));
    }

    private void comparePacking(ElementType type) {
        for (boolean columnMajor : new boolean[] {true, false}) {
            for (boolean conjugated : new boolean[] {false, type.isComplex()}) {
                StridedStorage a = StridedStorage.of(scalars(type, 41 * 41), 41, 41, 41, columnMajor, conjugated);
                for (int rows : new int[] {1, 8, 15, N}) {
                    for (int columns = 1; columns <= Tiles.WIDTH / a.scalars().parts(); columns++) {
                        StridedStorage panel = a.block(2, 3, rows, columns);
                        assertTwins((kernels, tile) -> kernels.pack(panel, tile));
                    }
                }
            }
        }
    }

    private void compareWideKernels(ElementType type) {
        if (type.isComplex()) {
            return;
        }
        int step = WideSignProduct.ROW_BYTES;
        int lanes = step / type.bytes();
        StridedStorage a = StridedStorage.of(scalars(type, 41 * 41), 41, 41, 41, true, false);
        SignPattern signs = new SignPattern(arena.allocate(JAVA_INT, 3 * N), N, 3, false);
        for (int e = 0; e < 3 * N; e++) {
            signs.set(e % 3, e / 3, SignPattern.code(random.nextInt(5), random.nextLong(), false));
        }
        for (int rows : new int[] {1, 8, 15, N - 2}) {
            Scalars in = scalars(type, N * lanes);
            for (int columns = 1; columns <= Tiles.WIDTH; columns++) {
                KernelChoice.BEST.transpose(a.block(2, 3, rows, columns), in.data(), step);
                for (int e = 0; e < rows * columns; e++) {
                    assertEquals(
                            a.scalars().get(a.at(2 + e % rows, 3 + e / rows)), in.get(e % rows * lanes + e / rows));
                }
            }
            StridedStorage wide = StridedStorage.of(scalars(type, 9 * 90), 9, 90, 90, false, false)
                    .block(1, 3, 4, 2L * rows + 2);
            assertTwins((kernels, tiles) -> kernels.packWideRows(wide.below(1), tiles));
            MemorySegment scalar = arena.allocate(5 * WideSignProduct.ROW_BYTES, 8);
            MemorySegment vector = arena.allocate(5 * WideSignProduct.ROW_BYTES, 8);
            KernelChoice.SCALAR.scatterWideSigns(signs, 2, rows, 0.25, in, scalar);
            KernelChoice.BEST.scatterWideSigns(signs, 2, rows, 0.25, in, vector);
            assertArrayEquals(scalar.toArray(JAVA_INT), vector.toArray(JAVA_INT));
        }
    }

    private void assertTwins(BiConsumer<Kernels, MemorySegment> kernel) {
        assertTwins(kernel, 0);
    }

    private void assertTwins(BiConsumer<Kernels, MemorySegment> kernel, double tolerance) {
        MemorySegment scalar = random(ElementType.FLOAT64, Tiles.WIDTH, N).segment();
        MemorySegment vector = arena.allocate(scalar.byteSize(), 8).copyFrom(scalar);
        kernel.accept(KernelChoice.SCALAR, scalar);
        kernel.accept(KernelChoice.BEST, vector);
        assertArrayEquals(scalar.toArray(JAVA_DOUBLE), vector.toArray(JAVA_DOUBLE), tolerance);
    }

    static final class Narrower {
        public static void main(String[] args) {
            try (KernelsTest test = new KernelsTest()) {
                assertInstanceOf(VectorKernels.class, KernelChoice.BEST);
                for (ElementType type : ElementType.values()) {
                    test.compareSumsOfSquares(type);
                    test.compareSparseKernels(type);
                    test.comparePacking(type);
                    test.compareWideKernels(type);
                    test.compareColumnKernels(type);
                }
            }
            ChildJvm.survive();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 32})
    void narrowerVectorsAgreeToo(int bytes) throws Exception {
        ChildJvm.assertSurvives(Narrower.class, ChildJvm.VECTORS, "-XX:MaxVectorSize=" + bytes);
    }
}
