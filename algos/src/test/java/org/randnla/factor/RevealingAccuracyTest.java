package org.randnla.factor;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.io.MatrixMarket;
import org.randnla.testing.Fixture;
import org.randnla.testing.SharedData;

/** Truncation errors at every rank, beside those of {@code geqp3} and of the SVD. */
class RevealingAccuracyTest extends Fixture {
    private static final int N = 330;

    /** Errors below this are rounding, and their ratios mean nothing. */
    private static final double FLOOR = 1e-14;

    enum Problem {
        VERY_FAST_DECAY,
        FAST_DECAY,
        SLOW_DECAY,
        PLATEAU_AND_CLIFF,
        CLIFF_AT_A_BLOCK_EDGE,
        KAHAN,
        GRADED_COLUMNS,
        GD06_THEORY,
        GD98_A,
        RAGUSA16
    }

    private Matrix matrix(Problem problem) throws IOException {
        return switch (problem) {
            case VERY_FAST_DECAY -> withSpectrum(FLOAT64, N, N, j -> Math.pow(0.6, j));
            case FAST_DECAY -> withSpectrum(FLOAT64, N, N, j -> Math.pow(1e-12, (double) j / N));
            case SLOW_DECAY -> withSpectrum(FLOAT64, N, N, j -> 1.0 / j);
            case PLATEAU_AND_CLIFF -> withSpectrum(FLOAT64, N, N, j -> j <= 150 ? 1 : 1e-6);
            case CLIFF_AT_A_BLOCK_EDGE -> withSpectrum(FLOAT64, N, N, j -> j <= 64 ? 1 : 0.1);
            case KAHAN -> kahan();
            case GRADED_COLUMNS -> graded();
            case GD06_THEORY -> read("GD06_theory");
            case GD98_A -> read("GD98_a");
            case RAGUSA16 -> read("Ragusa16");
        };
    }

    private Matrix read(String name) throws IOException {
        return MatrixMarket.read(SharedData.path("rankdef/" + name + ".mtx"), arena)
                .toDense(arena);
    }

    /** The nudge on the diagonal keeps classical pivoting from moving any column. */
    private Matrix kahan() {
        Matrix a = Matrix.zeros(FLOAT64, N, N, arena);
        double c = 0.15;
        for (int i = 0; i < N; i++) {
            for (int j = i; j < N; j++) {
                a.set(i, j, Math.pow(1 - c * c, i / 2.0) * (i == j ? 1 + 1e-10 * (N - i) : -c));
            }
        }
        return a;
    }

    private Matrix graded() {
        Matrix a = random(FLOAT64, N, N);
        for (int j = 0; j < N; j++) {
            Blas.scale(Math.pow(1e-12, random.nextDouble()), a.columnBlock(j, 1));
        }
        return a;
    }

    private void assertBackwardStable(Matrix a, RankRevealing result) {
        Truncation whole = result.truncate(result.steps(), arena);
        Matrix residual = a.toDense(arena);
        Blas.gemm(-1, whole.basis(), whole.coefficients(), 1, residual);
        assertAtMost(1e-13, residual.frobeniusNorm() / a.frobeniusNorm(), "the residual");
        for (Matrix q : result instanceof Utv utv ? List.of(utv.u(), utv.v()) : List.of(whole.basis())) {
            Matrix loss = Matrix.identity(FLOAT64, /* rows= */ q.columns(), q.columns(), arena);
            Blas.gemm(-1, q.adjoint(), q, 1, loss);
            assertAtMost(1e-12, loss.frobeniusNorm(), "the loss of orthogonality");
        }
    }

    @ParameterizedTest
    @EnumSource
    void randomizedPivotsAreNearlyThoseOfGeqp3(Problem problem) throws IOException {
        Matrix a = matrix(problem);
        Matrix tall = withSpectrum(FLOAT64, 3 * a.rows(), a.rows(), _ -> 1).times(a, arena);
        Qr classical = PivotedQr.complete().method(PivotedQr.Method.LAPACK).compute(a, arena);
        PivotedQr hqrrp = PivotedQr.complete().method(PivotedQr.Method.HQRRP);
        for (PivotedQr settings :
                List.of(hqrrp, hqrrp.blockSize(7), hqrrp.blockSize(192), hqrrp.method(PivotedQr.Method.CQRRPT))) {
            for (Matrix input : List.of(a, tall)) {
                Qr qr = settings.compute(input, arena);
                assertBackwardStable(input, qr);
                double[] ratios = IntStream.range(1, a.rows())
                        .filter(k -> classical.relativeError(k) > FLOOR)
                        .mapToDouble(k -> qr.relativeError(k) / classical.relativeError(k))
                        .sorted()
                        .toArray();
                assertAtMost(1.2, ratios[ratios.length / 2], "the median ratio");
                assertAtMost(3, ratios[ratios.length - 1], "the worst ratio");
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void utvIsNearlyTheSvd(Problem problem) throws IOException {
        Matrix a = matrix(problem);
        int n = a.rows();
        double[] sigma = DenseSvd.valuesOf(a);
        for (RandomizedUtv settings :
                List.of(RandomizedUtv.complete(), RandomizedUtv.complete().blockSize(7))) {
            Utv utv = settings.compute(a, arena);
            assertBackwardStable(a, utv);
            double[] diagonal = utv.diagonal();
            for (int k = 0; k < n && sigma[k] > FLOOR * sigma[0]; k++) {
                double optimal =
                        Math.sqrt(Arrays.stream(sigma, k, n).map(s -> s * s).sum()) / a.frobeniusNorm();
                assertAtMost(1.4 * optimal, utv.relativeError(k), "the Frobenius error at rank " + k);
                assertEquals(1, diagonal[k] / sigma[k], 0.25, "the estimate of value " + k);
                if (k % 32 == 0 || k == 150) {
                    assertAtMost(
                            1.4 * sigma[k],
                            DenseSvd.valuesOf(utv.t().block(k, k, n - k, n - k))[0],
                            "the spectral error at rank " + k);
                }
            }
        }
        assertBackwardStable(a, PowerUrv.powerSteps(2).compute(a, arena));
    }
}
