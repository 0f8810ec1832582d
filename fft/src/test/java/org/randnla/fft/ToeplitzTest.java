package org.randnla.fft;

import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Threads;
import org.randnla.internal.matrix.Selection;
import org.randnla.testing.Layout;
import org.randnla.testing.OperatorContract;

class ToeplitzTest extends OperatorContract {
    private Matrix entries(Matrix column, Matrix row) {
        Matrix a = Matrix.zeros(column.type(), column.rows(), row.columns(), arena);
        for (int i = 0; i < a.rows(); i++) {
            for (int j = 0; j < a.columns(); j++) {
                a.block(i, j, 1, 1).copyFrom(i >= j ? column.rowBlock(i - j, 1) : row.columnBlock(j - i, 1));
            }
        }
        return a;
    }

    @Override
    protected Subject create(ElementType type, int rows, int columns) {
        Matrix column = random(type, rows, 1);
        Matrix row = random(type, 1, columns);
        row.columnBlock(0, 1).copyFrom(column.rowBlock(0, 1));
        return new Subject(Toeplitz.of(column, row, arena), entries(column, row));
    }

    @ParameterizedTest
    @EnumSource
    void aCirculantRotatesItsColumnAtAnyOrder(ElementType type) {
        for (int n : new int[] {1, 2, 5, 7, 15, 64, 101}) {
            Matrix column = random(type, n, 1);
            Matrix expected = Matrix.zeros(type, n, n, arena);
            for (int j = 0; j < n; j++) {
                expected.block(j, j, n - j, 1).copyFrom(column.rowBlock(0, n - j));
                expected.block(0, j, j, 1).copyFrom(column.rowBlock(n - j, j));
            }
            Toeplitz c = Toeplitz.circulant(column.transpose(), arena);
            assertClose(expected, entriesOf(c), 10);
            assertClose(expected.adjoint(), entriesOf(c.adjoint()), 10);
            Matrix read = Layout.CONJUGATED_ROWS.garbage(type, n, n, arena);
            c.read(Selection.range(0, n), Selection.range(0, n), read);
            assertSameEntries(expected, read);
        }
    }

    @ParameterizedTest
    @EnumSource
    void theHermitianFormFollowsItsScale(ElementType type) {
        for (double scale : type.isSingle() ? new double[] {1e30, 1e-30} : new double[] {1e150, 1e-150}) {
            Matrix column = random(type, 50, 1);
            column.set(0, 0, 2);
            Blas.scale(scale, column);
            assertClose(entries(column, column.adjoint()), entriesOf(Toeplitz.hermitian(column, arena)), 10);
        }
    }

    @Property(tries = 30, seed = "1")
    void readsTheEntriesThatItMultipliesBy(
            @ForAll @IntRange(min = 1, max = 70) int rows, @ForAll @IntRange(min = 1, max = 70) int columns) {
        Toeplitz t = (Toeplitz) create(COMPLEX128, rows, columns).operator();
        Matrix read = Matrix.zeros(COMPLEX128, rows, columns, arena);
        t.read(Selection.range(0, rows), Selection.range(0, columns), read);
        assertClose(read, entriesOf(t), 20);
    }

    @Test
    void threadsChangeNothing() {
        Toeplitz t = Toeplitz.hermitian(random(FLOAT64, 70_001, 1), arena);
        Matrix x = random(FLOAT64, 70_001, 5);
        Threads.set(1);
        Matrix alone = t.times(x, arena);
        Threads.set(3);
        assertSameEntries(alone, t.times(x, arena));
    }

    @Test
    void refusesBadInput() {
        Matrix v = random(FLOAT64, 4, 1);
        assertRefused(() -> Toeplitz.of(v, random(FLOAT64, 3, 1), arena), "the same entry");
        assertRefused(() -> Toeplitz.of(v, v.convert(FLOAT32, arena), arena), "float64", "float32");
        assertRefused(() -> Toeplitz.of(v, random(FLOAT64, 2, 2), arena), "row must be a vector", "2x2");
        assertRefused(() -> Toeplitz.circulant(v.rowBlock(0, 0), arena), "column must be a vector");
        assertRefused(() -> Toeplitz.hermitian(random(COMPLEX128, 3, 1), arena), "must be real");
        Toeplitz t = Toeplitz.circulant(v, arena);
        assertRefused(() -> t.read(new int[] {4}, new int[] {0}, random(FLOAT64, 1, 1)), "a row", "4");
        assertRefused(() -> t.read(new int[] {0}, new int[] {0}, v), "1x1", "4x1");
        v.set(2, 0, Double.NaN);
        assertRefused(() -> Toeplitz.circulant(v, arena), "column has NaN at row 2");
    }
}
