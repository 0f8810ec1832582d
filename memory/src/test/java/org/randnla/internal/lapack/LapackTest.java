package org.randnla.internal.lapack;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

class LapackTest extends Fixture {
    private void assertFactors(Matrix a, DenseSvd svd) {
        Matrix right = svd.v().adjoint().toDense(arena);
        Dense.scaleRows(svd.values(), right);
        assertClose(a, svd.u().times(right, arena), 100);
        assertOrthonormal(svd.u());
        assertOrthonormal(svd.v());
    }

    @Property(tries = 200, seed = "4")
    void factorsReproduceTheMatrix(
            @ForAll ElementType type,
            @ForAll Layout layout,
            @ForAll @IntRange(max = 40) int m,
            @ForAll @IntRange(max = 40) int n) {
        Matrix a = random(type, m, n);
        assertFactors(a, DenseSvd.of(layout.copyOf(a, arena).asReadOnly(), arena));

        Matrix factored = Layout.PADDED_COLUMNS.copyOf(a, arena);
        Matrix q = Layout.PADDED_COLUMNS.garbage(type, m, Math.min(m, n), arena);
        Lapack.qrInPlace(factored, arena).form(q);
        assertOrthonormal(q);
        assertClose(a, q.times(Dense.upperTriangle(factored, arena), arena), 30);
    }

    @ParameterizedTest
    @EnumSource
    void gesvdGetsAnIntactCopyWhenGesddFails(ElementType type) {
        Matrix a = withSpectrum(type, 9, 14, j -> 1.0 / j);
        DenseSvd svd = DenseSvd.compute(
                a,
                true,
                (_, destroyed, _, _, _) -> {
                    destroyed.segment().fill((byte) -1);
                    return 1;
                },
                arena);
        assertFactors(a, svd);
        assertArrayEquals(SyntheticMatrices.spectrum(9, j -> 1.0 / j), svd.values(), 20 * type.epsilon());
    }

    @ParameterizedTest
    @EnumSource
    void choleskySaysWhetherItSucceeded(ElementType type) {
        Matrix a = random(type, 12, 5);
        Matrix gram = a.adjoint().times(a, arena);
        Matrix factored = gram.toDense(arena);
        assertTrue(Lapack.tryCholeskyInPlace(factored));
        Matrix r = Dense.upperTriangle(factored, arena);
        assertClose(gram, r.adjoint().times(r, arena), 10);
        gram.set(4, 4, -1);
        assertFalse(Lapack.tryCholeskyInPlace(gram));
    }

    @Test
    void refusesWhatLapackCannotTake() {
        Matrix a = random(FLOAT64, 3, 3);
        assertRefused(() -> Lapack.qrInPlace(a.transpose(), arena), "column-major");
        assertRefused(() -> Lapack.tryCholeskyInPlace(a.asReadOnly()), "writable");
        assertRefused(() -> DenseSvd.checkSize(FLOAT64, 50_008, 25_153), "50008x25153", "32-bit");
        a.set(1, 2, Double.NaN);
        assertRefused(() -> DenseSvd.of(a, arena), "NaN at row 1, column 2");
    }
}
