package org.randnla.hierarchical;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertRefused;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;

/** What each method asks of the matrix, against the counts of §20.5 and §20.7. */
class SamplingCostTest extends StructuredFixture {
    private static final int N = 1024;
    private static final int LEAF = 32;
    private static final int LEVELS = 5;
    private static final int PROBES = 20;

    private int products;
    private int calls;
    private long entries;

    private LinearOperator counted(Matrix a) {
        return LinearOperator.of(a.type(), N, N, (x, y) -> count(a, x, y), (x, y) -> count(a.adjoint(), x, y));
    }

    private void count(Matrix a, Matrix x, Matrix y) {
        products += x.columns();
        calls++;
        a.apply(x, y);
    }

    private EntrySource countedEntries(Matrix a) {
        return (rows, columns, block) -> {
            entries += block.storedEntries();
            Selection.block(a, rows, columns, block);
        };
    }

    private static Compression inLeaves(Compression settings) {
        return settings.tree(ClusterTree.ofRange(N, LEAF));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void peelingTakesFourBlocksForEachLevel(boolean hermitian) {
        Matrix a = matrix(hermitian);
        assertAtMost(1e-13, trueError(a, inLeaves(Compression.rank(8)).hodlr(counted(a), arena)), "the error");
        assertAtMost((hermitian ? 2 : 4) * LEVELS * (8 + 10) + LEAF + PROBES, products, "the products");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void skeletonsTakeOneBlockAndLinearlyManyEntries(boolean hermitian) {
        Matrix a = matrix(hermitian);
        assertAtMost(
                1e-13,
                trueError(a, inLeaves(Compression.rank(8)).hbs(counted(a), countedEntries(a), arena)),
                "the error");
        assertEquals((hermitian ? 1 : 2) * (8 + 10) + PROBES + 1, products);
        assertEquals(hermitian ? 4 : 5, calls);
        assertAtMost(N * LEAF + 2 * (N / LEAF) * 8 * 8 + N, (double) entries, "the entries");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void productsAloneTakeALeafMoreThanTheRank(boolean hermitian) {
        Matrix a = matrix(hermitian);
        assertAtMost(1e-13, trueError(a, inLeaves(Compression.rank(8)).hbs(counted(a), arena)), "the error");
        assertEquals((hermitian ? 1 : 2) * (LEAF + 8 + 10) + PROBES, products);
    }

    private Matrix matrix(boolean hermitian) {
        Matrix a = semiseparable(COMPLEX128, N, 2);
        if (hermitian) {
            Dense.makeHermitian(a);
        }
        return a;
    }

    /** Starting afresh at each increase would take several times as many. */
    @Test
    void aToleranceKeepsItsSamples() {
        Matrix a = semiseparable(FLOAT64, N, 40);
        Compression settings = inLeaves(Compression.tolerance(1e-9));
        assertEquals(80, settings.hbs(counted(a), countedEntries(a), arena).maxRank());
        assertAtMost(1.25 * 2 * (80 + 10) + PROBES + 1, products, "the products with entries");
        assertAtMost(3 * 80 * N, (double) entries, "the entries");
        products = 0;
        assertEquals(80, settings.hbs(counted(a), arena).maxRank());
        assertAtMost(1.25 * 2 * (3 * 80 + 10) + PROBES, products, "the products alone");
        products = 0;
        assertEquals(40, settings.hodlr(counted(a), arena).maxRank());
        assertAtMost(1.1 * 4 * LEVELS * (40 + 10) + LEAF + PROBES, products, "the products of peeling");
    }

    @Test
    void aProbeCatchesAWrongAdjoint() {
        Matrix a = smooth(COMPLEX128, 200);
        Matrix nearly = a.adjoint().toDense(arena);
        nearly.set(3, 150, nearly.getReal(3, 150) + 1e-6, nearly.getImaginary(3, 150));
        for (Matrix adjoint : List.of(a, a.transpose(), nearly)) {
            LinearOperator wrong = LinearOperator.of(COMPLEX128, 200, 200, a::apply, adjoint::apply);
            assertRefused(() -> Compression.tolerance(1e-10).hodlr(wrong, arena), "adjoint does not match");
            assertRefused(() -> Compression.tolerance(1e-10).hbs(wrong, arena), "adjoint does not match");
        }
    }

    @Test
    void refusesBadSettings() {
        assertRefused(() -> Compression.rank(0), "rank", "0");
        assertRefused(() -> Compression.rank(-1), "rank", "-1");
        assertRefused(() -> Compression.tolerance(Double.NaN), "tolerance");
        assertRefused(() -> Compression.rank(5).maxRank(5), "maxRank");
    }
}
