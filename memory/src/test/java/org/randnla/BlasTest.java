package org.randnla;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.testing.Expect;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

class BlasTest extends Fixture {
    private Matrix combination(double alpha, Matrix x, double beta, Matrix y) {
        Matrix sum = Matrix.zeros(x.type().toDouble(), x.rows(), x.columns(), arena);
        for (int i = 0; i < x.rows(); i++) {
            for (int j = 0; j < x.columns(); j++) {
                sum.set(
                        i,
                        j,
                        alpha * x.getReal(i, j) + beta * y.getReal(i, j),
                        alpha * x.getImaginary(i, j) + beta * y.getImaginary(i, j));
            }
        }
        return sum;
    }

    /** One triangle of {@code inside}, and the rest of {@code outside}. */
    private Matrix merged(Triangle triangle, Matrix inside, Matrix outside) {
        Matrix merged = Layout.COLUMNS.copyOf(inside, arena);
        for (int i = 0; i < inside.rows(); i++) {
            for (int j = 0; j < inside.columns(); j++) {
                if (triangle == Triangle.UPPER ? i > j : i < j) {
                    merged.set(i, j, outside.getReal(i, j), outside.getImaginary(i, j));
                }
            }
        }
        return merged;
    }

    @Property(tries = 1500, seed = "1")
    void gemmFollowsItsDefinition(
            @ForAll ElementType type,
            @ForAll Layout first,
            @ForAll Layout second,
            @ForAll Layout third,
            @ForAll @IntRange(max = 9) int m,
            @ForAll @IntRange(max = 9) int n,
            @ForAll @IntRange(max = 9) int k) {
        Matrix a = random(type, m, k);
        Matrix b = random(type, k, n);
        Matrix c = random(type, m, n);
        Matrix result = third.copyOf(c, arena);
        Blas.gemm(2, first.copyOf(a, arena), second.copyOf(b, arena), -0.5, result);
        double bound = 10 * type.epsilon() * (a.frobeniusNorm() * b.frobeniusNorm() + c.frobeniusNorm());
        Expect.assertAtMost(bound, Expect.distance(combination(2, product(a, b), -0.5, c), result), "the error");
    }

    @ParameterizedTest
    @EnumSource
    void triangularRoutinesTakeEveryLayout(ElementType type) {
        Matrix t = random(type, 5, 5);
        Blas.add(6, Matrix.identity(type, 5, 5, arena), 1, t);
        Matrix b = random(type, 5, 3);
        for (Triangle triangle : Triangle.values()) {
            Matrix expected = product(merged(triangle, t, Matrix.zeros(type, 5, 5, arena)), b);
            for (Layout first : Layout.values()) {
                for (Layout second : Layout.values()) {
                    Matrix x = second.copyOf(b, arena);
                    Blas.multiplyTriangularInPlace(triangle, first.copyOf(t, arena), x);
                    assertClose(expected, x, 10);
                    Blas.solveTriangularInPlace(triangle, first.copyOf(t, arena), x);
                    assertClose(b, x, 10);
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void gramAndAddTakeEveryLayout(ElementType type) {
        Matrix a = random(type, 7, 3);
        Matrix b = random(type, 7, 3);
        Matrix c = b.adjoint().times(b, arena);
        Matrix expected = combination(2, product(a.adjoint(), a), 3, c);
        for (Layout first : Layout.values()) {
            for (Layout second : Layout.values()) {
                for (Triangle triangle : Triangle.values()) {
                    Matrix gram = second.copyOf(c, arena);
                    Blas.gram(2, first.copyOf(a, arena), 3, triangle, gram);
                    assertClose(merged(triangle, expected, c), gram, 10);
                }
                Matrix sum = second.copyOf(b, arena);
                Blas.add(2, first.copyOf(a, arena), -3, sum);
                assertClose(combination(2, a, -3, b), sum, 2);
            }
        }
    }

    @Property(tries = 2000, seed = "2")
    void blocksOverlapExactlyWhenTheyShareAnEntry(@ForAll Order order, @ForAll long seed) {
        SplittableRandom pick = new SplittableRandom(seed);
        Matrix whole = Matrix.zeros(FLOAT64, 6, 5, order, arena);
        Matrix[] blocks = new Matrix[2];
        for (int b = 0; b < 2; b++) {
            int row = pick.nextInt(7);
            int column = pick.nextInt(6);
            blocks[b] = whole.block(row, column, pick.nextInt(7 - row), pick.nextInt(6 - column));
        }
        for (int i = 0; i < blocks[0].rows(); i++) {
            for (int j = 0; j < blocks[0].columns(); j++) {
                blocks[0].set(i, j, 1);
            }
        }
        assertEquals(blocks[1].frobeniusNorm() > 0, OperandChecks.overlap(blocks[0], blocks[1].transpose()));
    }

    @Test
    void refusesBeforeItWrites() {
        Matrix a = random(FLOAT64, 4, 4);
        Matrix before = a.toDense(arena);
        assertRefused(() -> Blas.gemm(1, a, before, 0, a), "overlaps");
        assertRefused(() -> Blas.gram(1, a, 0, Triangle.UPPER, a), "overlaps");
        assertRefused(() -> a.copyFrom(a.transpose()), "overlaps");
        assertRefused(
                () -> Blas.solveTriangularInPlace(Triangle.UPPER, Matrix.zeros(FLOAT64, 4, 4, arena), a), "singular");
        assertRefused(() -> Blas.multiplyTriangularInPlace(Triangle.UPPER, random(FLOAT64, 3, 3), a), "4x4", "3x3");
        assertRefused(() -> Blas.scale(2, a.asReadOnly()), "read-only");
        assertRefused(() -> Threads.set(0), "threads", "0");
        assertSameEntries(before, a);
    }
}
