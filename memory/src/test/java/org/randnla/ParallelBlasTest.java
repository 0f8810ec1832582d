package org.randnla;

import static org.randnla.testing.Expect.assertClose;

import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

/** Each way of dividing an operation gives what the undivided call does, which {@link BlasTest} holds to its definition. */
class ParallelBlasTest extends Fixture {
    /** m, n and k: square, tall, wide, a long inner dimension, and products with a vector. */
    private static final int[][] PRODUCTS = {
        {203, 197, 190},
        {4301, 9, 81},
        {9, 4301, 81},
        {21, 13, 9001},
        {3001, 1, 170},
        {1, 3001, 170},
        {60, 1, 9001},
        {1, 1, 400_001}
    };

    /** The order of a triangle, and the length of the other operand. */
    private static final int[][] TRIANGLES = {{31, 9001}, {301, 150}, {901, 1}, {531, 7}, {260, 1301}};

    private void assertThreadsChangeOnlyRounding(
            int threads, int terms, Layout layout, Matrix output, Consumer<Matrix> operation) {
        Matrix serial = layout.copyOf(output, arena);
        Matrix parallel = layout.copyOf(output, arena);
        Threads.set(1);
        operation.accept(serial);
        Threads.set(threads);
        operation.accept(parallel);
        assertClose(serial, parallel, 8 * Math.sqrt(terms));
    }

    @Property(tries = 80, seed = "1")
    void gemm(
            @ForAll ElementType type,
            @ForAll Layout first,
            @ForAll Layout second,
            @ForAll Layout third,
            @ForAll @IntRange(max = 7) int shape,
            @ForAll @IntRange(min = 2, max = 7) int threads,
            @ForAll boolean overwrite) {
        int[] size = PRODUCTS[shape];
        Matrix a = first.copyOf(random(type, size[0], size[2]), arena);
        Matrix b = second.copyOf(random(type, size[2], size[1]), arena);
        if (size[0] == 1 && size[1] == 1) {
            // A single random sum may cancel, and then its rounding errors are not small beside it.
            Blas.add(1, a.adjoint(), 1, b);
        }
        Matrix c = overwrite ? third.garbage(type, size[0], size[1], arena) : random(type, size[0], size[1]);
        assertThreadsChangeOnlyRounding(
                threads, size[2], third, c, out -> Blas.gemm(0.5, a, b, overwrite ? 0 : -3, out));
    }

    @Property(tries = 40, seed = "1")
    void gram(
            @ForAll ElementType type,
            @ForAll Layout first,
            @ForAll Layout second,
            @ForAll Triangle triangle,
            @ForAll @IntRange(max = 4) int shape,
            @ForAll @IntRange(min = 2, max = 7) int threads) {
        int n = TRIANGLES[shape][0];
        Matrix a = first.copyOf(random(type, TRIANGLES[shape][1], n), arena);
        assertThreadsChangeOnlyRounding(
                threads, a.rows(), second, random(type, n, n), c -> Blas.gram(0.5, a, -3, triangle, c));
    }

    @Property(tries = 40, seed = "1")
    void triangular(
            @ForAll ElementType type,
            @ForAll Layout first,
            @ForAll Layout second,
            @ForAll Triangle triangle,
            @ForAll @IntRange(max = 4) int shape,
            @ForAll @IntRange(min = 2, max = 7) int threads) {
        int n = TRIANGLES[shape][0];
        Matrix t = first.copyOf(random(type, n, n), arena);
        Blas.add(4 * Math.sqrt(n), Matrix.identity(type, n, n, arena), 1, t);
        Matrix b = random(type, n, TRIANGLES[shape][1]);
        assertThreadsChangeOnlyRounding(threads, n, second, b, x -> Blas.solveTriangularInPlace(triangle, t, x));
        assertThreadsChangeOnlyRounding(threads, n, second, b, x -> Blas.multiplyTriangularInPlace(triangle, t, x));
    }
}
