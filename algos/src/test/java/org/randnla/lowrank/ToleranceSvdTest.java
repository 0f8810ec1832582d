package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.io.MatrixMarket;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.error.TruncationError;
import org.randnla.testing.AlgorithmContract;
import org.randnla.testing.SharedData;

class ToleranceSvdTest extends AlgorithmContract {
    @Override
    protected Matrix reproduce(Matrix a, int rank, ProgressListener listener) {
        Svd svd = RandomizedSvd.tolerance(60 * a.type().epsilon())
                .blockSize(4)
                .progress(listener)
                .compute(a, arena);
        assertOrthonormal(svd.u());
        assertOrthonormal(svd.v());
        return entriesOf(svd);
    }

    private Svd reached(ToleranceSvd settings, LinearOperator a) {
        return assertThrows(NotConvergedException.class, () -> settings.compute(a, arena))
                .reached(Svd.class);
    }

    private List<Svd> byEveryMethod(ToleranceSvd settings, Matrix a) {
        return List.of(
                settings.compute(a, arena),
                settings.compute(opaque(a), arena),
                settings.incremental(1).compute(a, arena),
                settings.computeInPlace(a.toDense(arena), arena));
    }

    private Matrix errorOf(Matrix a, Svd svd) {
        Matrix error = entriesOf(svd);
        Blas.add(1, a, -1, error);
        return error;
    }

    private static IntToDoubleFunction spectrum(String name) {
        return switch (name) {
            case "fast" -> j -> Math.pow(0.7, j);
            case "slow" -> j -> 1.0 / j;
            case "flat" -> j -> 1 - j / 2000.0;
            case "copies" -> j -> j <= 40 ? 1 : 0.5 * Math.pow(0.97, j - 40);
            case "noisy" -> j -> j <= 12 ? 1.0 / j : 0.01;
            default -> throw new IllegalArgumentException(name);
        };
    }

    @ParameterizedTest
    @CsvSource({
        "FLOAT64, fast, 1e-11",
        "FLOAT64, fast, 1e-14",
        "COMPLEX128, fast, 1e-7",
        "FLOAT32, fast, 1e-5",
        "COMPLEX64, slow, 0.15",
        "FLOAT64, slow, 0.1",
        "FLOAT64, slow, 0.7",
        "FLOAT64, slow, 0.02",
        "FLOAT64, flat, 0.95",
        "FLOAT64, copies, 0.35",
        "FLOAT64, noisy, 0.2"
    })
    void meetsTheFrobeniusToleranceAtNearlyTheLeastRank(ElementType type, String name, double tolerance) {
        Matrix a = withSpectrum(type, 700, 500, spectrum(name));
        int least = TruncationError.firstWithin(
                TruncationError.relativeTailNorms(SyntheticMatrices.spectrum(500, spectrum(name)), 0), tolerance);
        for (Svd svd : byEveryMethod(RandomizedSvd.tolerance(tolerance).blockSize(16), a)) {
            double error = errorOf(a, svd).frobeniusNorm() / a.frobeniusNorm();
            assertAtMost(tolerance, error, "the error");
            assertAtMost(1.25 * least, svd.rank(), "the rank");
            assertEquals(1, svd.relativeError() / error, 0.15);
        }
    }

    @ParameterizedTest
    @CsvSource({"fast, 1e-11", "slow, 0.03", "copies, 0.4", "noisy, 0.012"})
    void meetsTheSpectralToleranceAtNearlyTheLeastRank(String name, double tolerance) {
        Matrix a = withSpectrum(FLOAT64, 500, 700, spectrum(name));
        double[] sigma = SyntheticMatrices.spectrum(500, spectrum(name));
        for (Svd svd : byEveryMethod(
                RandomizedSvd.tolerance(tolerance).norm(Norm.SPECTRAL).blockSize(16), a)) {
            assertAtMost(tolerance * sigma[0], DenseSvd.valuesOf(errorOf(a, svd))[0], "the error");
            assertAtMost(
                    1.25
                            * Arrays.stream(sigma)
                                    .filter(s -> s > tolerance * sigma[0])
                                    .count(),
                    svd.rank(),
                    "the rank");
        }
    }

    @Test
    void aSparseGraphNeedsNearlyTheLeastRank() throws IOException {
        StoredMatrix a = MatrixMarket.read(SharedData.path("graphs/PGPgiantcompo_conv.mtx.gz"), arena);
        double tolerance = RandomizedSvd.rank(40).compute(a, arena).relativeError();
        Svd svd = RandomizedSvd.tolerance(tolerance).compute(a, arena);
        assertAtMost(tolerance, svd.relativeError(), "the error");
        assertEquals(45, svd.rank(), 5);
    }

    @Test
    void anUnsafeEmbeddingCannotFakeTheTolerance() {
        Matrix a = Matrix.identity(FLOAT64, 300, 400, arena);
        Columns.scale(SyntheticMatrices.spectrum(400, j -> j <= 5 ? 1 : 0), a);
        assertClose(
                a,
                entriesOf(RandomizedSvd.tolerance(1e-12)
                        .incremental(0)
                        .blockSize(8)
                        .embedding(EmbeddingKind.uniformSampling())
                        .compute(opaque(a), arena)),
                5000);
    }

    @Test
    void aToleranceOutOfReachCarriesWhatWasReached() {
        for (int n : new int[] {30, 400}) {
            Matrix a = withSpectrum(FLOAT64, 500, n, j -> Math.pow(0.1, j));
            Svd rounded = reached(RandomizedSvd.tolerance(1e-18), a);
            assertClose(a, entriesOf(rounded), 100);
            assertEquals(15, rounded.rank(), 3);
            Svd limited = reached(RandomizedSvd.tolerance(1e-9).maxRank(4), a);
            assertEquals(4, limited.rank());
            assertEquals(1e-4, limited.relativeError(), 1e-6);
        }
        assertFails(
                NotConvergedException.class,
                () -> RandomizedSvd.tolerance(0.1).maxRank(5).compute(random(FLOAT64, 400, 400), arena),
                "limit of rank 5");
        assertRefused(() -> RandomizedSvd.tolerance(0), "tolerance");
        assertRefused(
                () -> RandomizedSvd.tolerance(0.1)
                        .computeInPlace(random(FLOAT64, 2, 2).asReadOnly(), arena),
                "read-only");
    }
}
