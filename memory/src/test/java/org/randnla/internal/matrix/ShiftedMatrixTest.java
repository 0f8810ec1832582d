package org.randnla.internal.matrix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.distance;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Threads;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

/** Products and Gram sums of A − 1c agree with their definitions, though c is far larger than the difference. */
class ShiftedMatrixTest extends Fixture {
    /** Rows, columns, and the columns of the other factor: empty, around the register tiles, and past each kernel's limit. */
    private static final int[][] SHAPES = {
        {0, 3, 2},
        {4, 0, 2},
        {1, 1, 1},
        {5, 3, 0},
        {7, 5, 3},
        {13, 17, 9},
        {263, 31, 17},
        {37, 530, 5},
        {20_011, 9, 2},
        {1201, 75, 4},
        {11, 7, 259}
    };

    private static final double SINGLE = 0x1p29;

    private Matrix shiftFor(Matrix a) {
        Matrix shift = random(a.type(), 1, a.columns());
        Blas.scale(1e4, shift);
        return shift;
    }

    /** A + αc in each row, rounded to the type. */
    private Matrix plus(Matrix a, double alpha, Matrix shift, ElementType type) {
        Matrix sum = Matrix.zeros(type, a.rows(), a.columns(), arena);
        for (int i = 0; i < a.rows(); i++) {
            for (int j = 0; j < a.columns(); j++) {
                sum.set(
                        i,
                        j,
                        a.getReal(i, j) + alpha * shift.getReal(0, j),
                        a.getImaginary(i, j) + alpha * shift.getImaginary(0, j));
            }
        }
        return sum;
    }

    private void assertProduct(Matrix a, Matrix x, Matrix actual, double epsilons) {
        double roundings = 4 * Math.max(epsilons, Math.sqrt(a.columns()));
        double bound = roundings * actual.type().epsilon() * a.frobeniusNorm() * x.frobeniusNorm();
        assertAtMost(bound, distance(product(a, x), actual), "the error");
    }

    @Property(tries = 150, seed = "1")
    void products(
            @ForAll ElementType type,
            @ForAll Layout first,
            @ForAll Layout second,
            @ForAll @IntRange(max = 10) int shape,
            @ForAll @IntRange(min = 1, max = 5) int threads,
            @ForAll boolean single) {
        Threads.set(threads);
        int[] size = SHAPES[shape];
        Matrix noise = random(type, size[0], size[1]);
        Matrix shift = shiftFor(noise);
        Matrix a = first.copyOf(plus(noise, 1, shift, type), arena);
        Matrix exact = plus(a, -1, shift, type.toDouble());
        ShiftedMatrix shifted = ShiftedMatrix.of(a, shift);
        LinearOperator operator = single ? shifted.inSinglePrecision() : shifted;
        double epsilons = single && type == FLOAT64 ? SINGLE : 1;

        Matrix x = second.copyOf(random(type, size[1], size[2]), arena);
        Matrix y = first.garbage(type, size[0], size[2], arena);
        operator.apply(x, y);
        assertProduct(exact, x, y, epsilons);
        Matrix z = second.garbage(type, size[1], size[2], arena);
        operator.applyAdjoint(y, z);
        assertProduct(exact.adjoint(), y, z, epsilons);
    }

    @Property(tries = 120, seed = "1")
    void gramSums(
            @ForAll ElementType type,
            @ForAll Layout first,
            @ForAll Layout second,
            @ForAll @IntRange(max = 10) int shape,
            @ForAll @IntRange(min = 1, max = 5) int threads,
            @ForAll boolean single) {
        Threads.set(threads);
        int[] size = SHAPES[shape];
        Matrix noise = random(type, size[0], size[1]);
        Matrix shift = shiftFor(noise);
        Matrix a = first.copyOf(plus(noise, 1, shift, type), arena);
        Matrix b = second.copyOf(random(type, size[0], size[2]), arena);
        Matrix exact = plus(a, -1, shift, type.toDouble());
        GramSums sums = single ? GramSums.inSinglePrecision(a, shift, b, arena) : GramSums.of(a, shift, b, arena);
        // A few hundred terms are summed in a row, and the error grows as the square root of that.
        double epsilons = single ? 16 * SINGLE : 32;

        Matrix gram = exact.adjoint().times(exact, arena);
        Dense.clearBelowDiagonal(gram);
        assertEquals(type.toDouble(), sums.gram().type());
        assertClose(gram, sums.gram(), epsilons);
        assertProduct(exact.adjoint(), b, sums.products(), epsilons);
        assertProduct(Dense.ones(type, size[0], arena).transpose(), exact, sums.columnSums(), epsilons);
    }

    @Test
    void singlePrecisionKeepsEachColumnAtAnyScale() {
        double[] scales = {1e-100, 1, 1e100, 1e-45, 1e39};
        Matrix a = random(FLOAT64, 301, 5);
        Matrix x = random(FLOAT64, 5, 5);
        Columns.scale(scales, x);
        for (double scale : scales) {
            Matrix scaled = a.toDense(arena);
            Blas.scale(scale, scaled);
            Matrix y = ShiftedMatrix.of(scaled, null).inSinglePrecision().times(x, arena);
            for (int j = 0; j < 5; j++) {
                assertProduct(scaled, x.columnBlock(j, 1), y.columnBlock(j, 1), SINGLE);
            }
        }
        Columns.scale(scales, a);
        assertGramInSinglePrecision(a);
    }

    @Test
    void singlePrecisionSurvivesEntriesThatItsSampleMisses() {
        Matrix a = random(FLOAT64, 3001, 5);
        a.columnBlock(1, 1).clear();
        a.set(7, 1, 1e-60);
        assertGramInSinglePrecision(a);
        a.set(7, 1, 1e60);
        assertGramInSinglePrecision(a);
        Matrix x = random(FLOAT64, 5, 3);
        assertProduct(a, x, ShiftedMatrix.of(a, null).inSinglePrecision().times(x, arena), SINGLE);
    }

    private void assertGramInSinglePrecision(Matrix a) {
        Matrix gram = GramSums.inSinglePrecision(a, null, null, arena).gram();
        for (int j = 0; j < a.columns(); j++) {
            for (int i = 0; i <= j; i++) {
                assertProduct(a.columnBlock(i, 1).adjoint(), a.columnBlock(j, 1), gram.block(i, j, 1, 1), SINGLE);
            }
        }
    }

    @Property(tries = 24, seed = "1")
    void nanAndInfinityShowOnTheDiagonal(@ForAll ElementType type, @ForAll Layout layout, @ForAll boolean nan) {
        Matrix a = layout.copyOf(random(type, 401, 11), arena);
        a.set(400, 10, nan ? Double.NaN : Double.NEGATIVE_INFINITY);
        assertFalse(Double.isFinite(GramSums.of(a, null, null, arena).gram().getReal(10, 10)));
        assertFalse(Double.isFinite(
                GramSums.inSinglePrecision(a, null, null, arena).gram().getReal(10, 10)));
    }
}
