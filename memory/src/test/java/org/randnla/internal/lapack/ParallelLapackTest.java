package org.randnla.internal.lapack;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.testing.Expect.assertClose;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Threads;
import org.randnla.Triangle;
import org.randnla.bindings.openblas.Cblas;
import org.randnla.internal.NativeGate;
import org.randnla.internal.Parallel;
import org.randnla.testing.Fixture;

/** The factorizations on the library's threads, against LAPACK's own on one. */
class ParallelLapackTest extends Fixture {
    @ParameterizedTest
    @CsvSource({
        "FLOAT64, 700, 650, 2",
        "COMPLEX128, 450, 401, 3",
        "FLOAT32, 290, 1100, 5",
        "COMPLEX64, 9001, 70, 4",
        "FLOAT64, 6000, 140, 7"
    })
    void qrAndItsProductsAreThoseOfLapack(ElementType type, int m, int n, int threads) {
        Matrix a = random(type, m, n);
        List<Matrix> blocks = List.of(random(type, m, 5), random(type, m, 41), random(type, m, 260));
        List<Matrix> expected = factorAndApply(1, a, blocks);
        List<Matrix> actual = factorAndApply(threads, a, blocks);
        for (int i = 0; i < expected.size(); i++) {
            assertClose(expected.get(i), actual.get(i), 1000);
        }
    }

    private List<Matrix> factorAndApply(int threads, Matrix a, List<Matrix> blocks) {
        Threads.set(threads);
        List<Matrix> results = new ArrayList<>(List.of(a.toDense(arena)));
        Reflectors q = Lapack.qrInPlace(results.getFirst(), arena);
        for (Matrix block : blocks) {
            q.applyInPlace(addCopy(block, results));
            q.applyAdjointInPlace(addCopy(block, results));
            q.applyOnTheRightInPlace(addCopy(block.adjoint(), results));
        }
        return results;
    }

    private Matrix addCopy(Matrix a, List<Matrix> list) {
        list.add(a.toDense(arena));
        return list.getLast();
    }

    @ParameterizedTest
    @EnumSource
    void choleskyIsThatOfLapack(ElementType type) {
        int n = 601;
        Matrix a = random(type, n, n);
        Blas.gram(1, random(type, 2 * n, n), 0, Triangle.UPPER, a);
        Matrix serial = a.toDense(arena);
        Matrix parallel = a.toDense(arena);
        Threads.set(1);
        assertTrue(Lapack.tryCholeskyInPlace(serial));
        Threads.set(3);
        assertTrue(Lapack.tryCholeskyInPlace(parallel));
        assertClose(serial, parallel, 100);
        for (int i : new int[] {7, n - 1}) {
            Matrix indefinite = a.toDense(arena);
            indefinite.set(i, i, 0);
            assertFalse(Lapack.tryCholeskyInPlace(indefinite));
        }
    }

    @Test
    void openBlasHasThreadsOnlyDuringALongDriver() {
        Threads.set(2);
        assertEquals(1, NativeGate.callDriver(1e6, Cblas::openblas_get_num_threads));
        assertEquals(2, NativeGate.callDriver(1e12, Cblas::openblas_get_num_threads));
        Parallel.run(2, 2, (_, _) -> assertEquals(1, NativeGate.callDriver(1e12, Cblas::openblas_get_num_threads)));
        assertThrows(
                ArithmeticException.class,
                () -> NativeGate.callDriver(1e12, () -> {
                    throw new ArithmeticException();
                }));
        assertEquals(1, NativeGate.call(Cblas::openblas_get_num_threads));
    }
}
