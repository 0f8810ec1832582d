package org.randnla.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.AfterEach;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.ProgressListener;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.Threads;
import org.randnla.internal.matrix.SparseStorage;
import org.randnla.internal.random.SyntheticMatrices;

/** An arena for each test, seeded matrices in it, and arithmetic by definition to compare with. */
@SuppressWarnings("MustBeClosedChecker") // close() runs after each test.
public abstract class Fixture implements AutoCloseable {
    protected final Arena arena = Arena.ofConfined();
    protected final SplittableRandom random = new SplittableRandom(1);
    private final int threads = Threads.count();

    /** jqwik calls this too, after each property. */
    @AfterEach
    @Override
    public void close() {
        Threads.set(threads);
        if (arena.scope().isAlive()) {
            arena.close();
        }
    }

    protected Matrix random(ElementType type, int rows, int columns) {
        double[] values = new double[rows * columns * (type.isComplex() ? 2 : 1)];
        for (int i = 0; i < values.length; i++) {
            values[i] = random.nextGaussian();
        }
        return Matrix.copyOf(values, type, rows, columns, Order.COLUMN_MAJOR, arena);
    }

    /** A matrix whose singular values are {@code sigma} at 1 to min(m, n). */
    protected Matrix withSpectrum(ElementType type, int rows, int columns, IntToDoubleFunction sigma) {
        double[] values = SyntheticMatrices.spectrum(Math.min(rows, columns), sigma);
        return SyntheticMatrices.withSpectrum(type, rows, columns, values, random.nextLong(), arena);
    }

    protected SparseMatrix randomSparse(ElementType type, int rows, int columns, int entries) {
        try (SparseBuilder builder = SparseMatrix.builder(type, rows, columns)) {
            for (int e = 0; e < entries; e++) {
                builder.add(
                        random.nextInt(rows),
                        random.nextInt(columns),
                        random.nextGaussian(),
                        type.isComplex() ? random.nextGaussian() : 0);
            }
            return builder.build(arena);
        }
    }

    protected SparseMatrix sparseCopy(Matrix a) {
        return SparseStorage.copyOf(a, arena);
    }

    /** A known only by its products. */
    protected static LinearOperator opaque(LinearOperator a) {
        return LinearOperator.of(a.type(), a.rows(), a.columns(), a::apply, a::applyAdjoint);
    }

    protected Matrix entriesOf(LinearOperator a) {
        return a.times(Matrix.identity(a.type(), a.columns(), a.columns(), arena), arena);
    }

    /** AB by three loops, in double precision. */
    protected Matrix product(Matrix a, Matrix b) {
        Matrix c = Matrix.zeros(a.type().toDouble(), a.rows(), b.columns(), arena);
        for (int i = 0; i < a.rows(); i++) {
            for (int j = 0; j < b.columns(); j++) {
                double real = 0;
                double imaginary = 0;
                for (int k = 0; k < a.columns(); k++) {
                    real += a.getReal(i, k) * b.getReal(k, j) - a.getImaginary(i, k) * b.getImaginary(k, j);
                    imaginary += a.getReal(i, k) * b.getImaginary(k, j) + a.getImaginary(i, k) * b.getReal(k, j);
                }
                c.set(i, j, real, imaginary);
            }
        }
        return c;
    }

    /** Progress rises to 1, and an interrupt ends the call. */
    protected static void assertReportsAndStops(Consumer<ProgressListener> call) {
        List<Double> heard = new ArrayList<>();
        call.accept(heard::add);
        assertEquals(heard.stream().sorted().toList(), heard);
        assertTrue(heard.getFirst() >= 0);
        assertEquals(1, heard.getLast());
        try {
            assertThrows(
                    CancellationException.class,
                    () -> call.accept(_ -> Thread.currentThread().interrupt()));
        } finally {
            assertTrue(Thread.interrupted());
        }
    }
}
