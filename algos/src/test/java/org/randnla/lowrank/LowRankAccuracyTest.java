package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertRefused;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.simd.Norms;
import org.randnla.io.MatrixMarket;
import org.randnla.support.operator.Operators;
import org.randnla.testing.Fixture;
import org.randnla.testing.SharedData;

/** The defaults at rank 100, against the optimal Frobenius error, on public matrices and on kernel matrices. */
class LowRankAccuracyTest extends Fixture {
    private static final int RANK = 100;

    private StoredMatrix load(String name) throws IOException {
        return switch (name) {
            case "digits" -> kernel(RandomizedPcaTest.digits(), 4000);
            case "plane" -> kernel(random(FLOAT64, 900, 2).toArray(), 2);
            case "space" -> kernel(random(FLOAT64, 900, 5).toArray(), 8);
            default -> MatrixMarket.read(SharedData.path(name), arena);
        };
    }

    /** A Gaussian kernel on 900 points. In few dimensions, pivoted QR's columns leave three times the optimal error. */
    private Matrix kernel(double[][] points, double width) {
        Matrix kernel = Matrix.zeros(FLOAT64, 900, 900, arena);
        for (int i = 0; i < 900; i++) {
            for (int j = 0; j < 900; j++) {
                double square = 0;
                for (int f = 0; f < points[i].length; f++) {
                    square += (points[i][f] - points[j][f]) * (points[i][f] - points[j][f]);
                }
                kernel.set(i, j, Math.exp(-square / width));
            }
        }
        return kernel;
    }

    @ParameterizedTest
    @CsvSource({
        "digits, true",
        "plane, true",
        "space, true",
        "spd/1138_bus.mtx, true",
        "spd/494_bus.mtx, true",
        "lsq/illc1850.mtx.gz, false",
        "lsq/lp_e226.mtx, false",
        "formats/young1c.mtx, false",
        "graphs/jagmesh7.mtx, false"
    })
    void errorsAreNearTheOptimalOne(String name, boolean positive) throws IOException {
        StoredMatrix a = load(name);
        Matrix dense = a.toDense(arena);
        double[] sigma = DenseSvd.valuesOf(dense);
        double optimal = Norms.of(sigma, RANK, sigma.length);
        ColumnId id = RandomizedId.rank(RANK).columns(a, arena);
        assertNear(2, optimal, dense, id, id.relativeError());
        StreamingSketch sketch = SingleViewSvd.rank(RANK).open(a.type(), a.rows(), a.columns(), arena);
        sketch.addRows(0, a);
        Svd once = sketch.svd(arena);
        assertNear(1.9, optimal, dense, once, once.relativeError());
        if (positive) {
            Eigendecomposition eig = Nystrom.rank(RANK).compute(a, arena);
            assertNear(1.6, optimal, dense, eig, eig.relativeError());
        }
    }

    private void assertNear(double factor, double optimal, Matrix a, LinearOperator approximation, double reported) {
        Matrix difference = entriesOf(approximation);
        Blas.add(1, a, -1, difference);

        assertAtMost(factor * optimal, difference.frobeniusNorm(), "the error of the " + approximation);
        assertEquals(1, reported * a.frobeniusNorm() / difference.frobeniusNorm(), 0.15);
    }

    @Test
    void sizesPastLapacksWorkspaceAreRefusedBeforeAnyProduct() {
        LinearOperator huge = Operators.hermitian(FLOAT32, 50_008, (_, _) -> {
            throw new AssertionError("a product was asked for");
        });
        assertRefused(() -> Nystrom.rank(25_153).compute(huge, arena), "32-bit");
        assertRefused(() -> RandomizedEigen.rank(25_153).compute(huge, arena), "32-bit");
        assertRefused(() -> RandomizedId.rank(25_153).columns(huge, arena), "32-bit");
        assertRefused(() -> SingleViewSvd.rank(6000).open(FLOAT32, 24_100, 24_100, arena), "32-bit");
    }
}
