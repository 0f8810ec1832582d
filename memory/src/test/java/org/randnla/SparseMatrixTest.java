package org.randnla;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import java.lang.foreign.MemorySegment;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.testing.OperatorContract;

class SparseMatrixTest extends OperatorContract {
    @Override
    protected Subject create(ElementType type, int rows, int columns) {
        SparseMatrix a = randomSparse(type, rows, columns, 1 + rows * columns / 3);
        return new Subject(a, a.toDense(arena));
    }

    @Property(tries = 200, seed = "3")
    void theBuilderSumsEntriesInAnyOrder(
            @ForAll ElementType type,
            @ForAll @IntRange(min = 1, max = 12) int rows,
            @ForAll @IntRange(min = 1, max = 12) int columns,
            @ForAll @IntRange(max = 300) int entries) {
        Matrix expected = Matrix.zeros(type, rows, columns, arena);
        try (SparseBuilder builder = SparseMatrix.builder(type, rows, columns)) {
            for (int e = 0; e < entries; e++) {
                int i = random.nextInt(rows);
                int j = random.nextInt(columns);
                int real = random.nextInt(-5, 6);
                int imaginary = type.isComplex() ? random.nextInt(-5, 6) : 0;
                builder.add(i, j, real, imaginary);
                expected.set(i, j, expected.getReal(i, j) + real, expected.getImaginary(i, j) + imaginary);
            }
            SparseMatrix a = builder.build(arena);
            assertSameEntries(expected, a);
            assertSameEntries(expected, builder.build(arena).toDense(arena));
            assertSameEntries(expected.transpose(), a.transpose());
            assertSameEntries(
                    expected.adjoint(), a.adjoint().convert(type.toDouble().toComplex(), arena));
            assertEquals(expected.frobeniusNorm(), a.frobeniusNorm(), 1e-12);
        }
    }

    private SparseMatrix wrap(long[] pointers, MemorySegment indices) {
        return SparseMatrix.wrap(
                arena.allocateFrom(JAVA_LONG, pointers),
                indices,
                arena.allocateFrom(JAVA_DOUBLE, 1, 2, 3),
                FLOAT64,
                3,
                2,
                Order.COLUMN_MAJOR);
    }

    @Test
    void wrapsCheckedArrays() {
        MemorySegment indices = arena.allocateFrom(JAVA_INT, 0, 2, 1);
        assertSameEntries(
                Matrix.copyOf(new double[][] {{1, 0}, {0, 3}, {2, 0}}, arena), wrap(new long[] {0, 2, 3}, indices));
        assertRefused(() -> wrap(new long[] {1, 2, 3}, indices), "pointers[0] is 1");
        assertRefused(() -> wrap(new long[] {0, 2, 1}, indices), "pointers[2] is 1");
        assertRefused(() -> wrap(new long[] {0, 2, 4}, indices), "indices has 12 bytes");
        assertRefused(() -> wrap(new long[] {0, 2}, indices), "pointers has 16 bytes");
        assertRefused(() -> wrap(new long[] {0, 1, 3}, indices), "indices[2] is 1");
        assertRefused(() -> wrap(new long[] {0, 2, 3}, arena.allocateFrom(JAVA_INT, 0, 3, 1)), "indices[1] is 3");
    }

    @Test
    void anIndexSpoiledAfterWrappingThrowsAndDoesNotCrash() {
        MemorySegment indices = arena.allocateFrom(JAVA_INT, 0, 2, 1);
        SparseMatrix a = wrap(new long[] {0, 2, 3}, indices);
        indices.setAtIndex(JAVA_INT, 1, Integer.MAX_VALUE);
        assertThrows(IndexOutOfBoundsException.class, () -> entriesOf(a));
        assertThrows(IndexOutOfBoundsException.class, () -> entriesOf(a.adjoint()));
    }

    @Test
    void theBuilderRefusesWhatTheMatrixCannotHold() {
        try (SparseBuilder builder = SparseMatrix.builder(FLOAT32, 2, 3)) {
            assertRefused(() -> builder.add(2, 0, 1), "row", "2");
            assertRefused(() -> builder.add(0, -1, 1), "column", "-1");
            assertRefused(() -> builder.add(0, 0, 1, 1), "imaginary");
            assertRefused(() -> builder.add(0, 0, 3e38).add(0, 0, 3e38).build(arena), "too large");
        }
    }

    @ParameterizedTest
    @EnumSource
    void threadsChangeNoBit(ElementType type) {
        SparseMatrix a = randomSparse(type, 2003, 1009, 60_000);
        for (SparseMatrix b : new SparseMatrix[] {a, a.adjoint()}) {
            Matrix x = random(type, b.columns(), 19);
            Threads.set(1);
            Matrix alone = b.times(x, arena);
            Threads.set(5);
            assertSameEntries(alone, b.times(x, arena));
            assertClose(b.toDense(arena).times(x, arena), alone, 20);
        }
    }

    @Test
    void sumsSinglePrecisionInDouble() {
        try (SparseBuilder builder = SparseMatrix.builder(FLOAT32, 1, 3)) {
            SparseMatrix a = builder.add(0, 0, 1e9).add(0, 1, 1).add(0, 2, -1e9).build(arena);
            Matrix ones = Matrix.copyOf(new double[] {1, 1, 1}, FLOAT32, 3, 1, Order.COLUMN_MAJOR, arena);
            assertEquals(1, a.times(ones, arena).get(0, 0));
        }
    }

    @Test
    void finiteEntriesNeverBecomeInfiniteSilently() {
        try (SparseBuilder builder = SparseMatrix.builder(FLOAT64, 2, 2)) {
            SparseMatrix huge = builder.add(0, 0, 1e308)
                    .add(0, 1, 1e308)
                    .add(1, 0, 1e308)
                    .add(1, 1, 1e308)
                    .build(arena);
            for (StoredMatrix a : new StoredMatrix[] {huge, huge.toDense(arena)}) {
                assertRefused(() -> a.convert(FLOAT32, arena), "too large");
            }
            assertRefused(() -> builder.add(1, 0, 1e308).build(arena), "row 1, column 0");
        }
    }
}
