package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertOrthonormal;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.internal.simd.Norms;
import org.randnla.io.MatrixMarket;
import org.randnla.testing.Fixture;
import org.randnla.testing.SharedData;

/** The randomized SVD against LAPACK, SciPy's values, and the Eckart–Young bound. */
class SvdAccuracyTest extends Fixture {
    /** The default's accuracy without the free passes that a small matrix gets, so as a large one would fare. */
    private static RandomizedSvd asIfLarge(int rank) {
        return RandomizedSvd.rank(rank).accuracy(2e-4);
    }

    private static double error(StoredMatrix a, Svd svd) {
        try (Scratch scratch = Scratch.open()) {
            ElementType precise = a.type().toDouble();
            Matrix residual = a.toDense(scratch).convert(precise, scratch);
            Matrix right = svd.v().convert(precise, scratch).adjoint();
            Dense.scaleRows(svd.singularValues(), right);
            Blas.gemm(-1, svd.u().convert(precise, scratch), right, 1, residual);
            return residual.frobeniusNorm();
        }
    }

    private static void assertNearOptimal(StoredMatrix a, double[] sigma, Svd svd) {
        double optimal = Norms.of(sigma, svd.rank(), sigma.length);
        double rounding = 100 * a.type().epsilon() * a.frobeniusNorm();
        assertAtMost(1.002 * optimal + rounding, error(a, svd), "the error at rank " + svd.rank());
        assertOrthonormal(svd.u());
        assertOrthonormal(svd.v());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "lsq/illc1850.mtx.gz",
                "lsq/well1033.mtx.gz",
                "lsq/lp_e226.mtx",
                "spd/1138_bus.mtx",
                "formats/young1c.mtx",
                "rankdef/GD06_theory.mtx",
                "rankdef/Ragusa16.mtx"
            })
    void realMatricesGiveSciPysValuesAndANearlyOptimalError(String file) throws IOException {
        StoredMatrix a = MatrixMarket.read(SharedData.path(file), arena);
        double[] expected = SharedData.expected(file, "five largest singular values");
        assertArrayEquals(expected, RandomizedSvd.rank(5).compute(a, arena).singularValues(), 1e-9 * expected[0]);

        double[] sigma = DenseSvd.valuesOf(a.toDense(arena));
        for (int rank : new int[] {1, 10, 20, 60}) {
            if (rank <= sigma.length) {
                for (StoredMatrix form :
                        List.of(a, a.toDense(arena), a.convert(a.type().toSingle(), arena))) {
                    assertNearOptimal(form, sigma, asIfLarge(rank).compute(form, arena));
                }
            }
        }
    }

    @Test
    void theEnronGraphGivesSciPysValues() throws IOException {
        String file = "graphs/email-Enron_conv.mtx.gz";
        Svd svd = RandomizedSvd.rank(50).compute(MatrixMarket.read(SharedData.path(file), arena), arena);
        assertArrayEquals(
                SharedData.expected(file, "five largest singular values"),
                Arrays.copyOf(svd.singularValues(), 5),
                1e-6);
    }

    static Stream<Named<IntToDoubleFunction>> spectra() {
        return Stream.of(
                Named.of("harmonic", j -> 1.0 / j),
                Named.of("very slow", j -> Math.pow(j, -0.1)),
                Named.of("linear", j -> 1 - j / 501.0),
                Named.of("flat at the top", j -> 1 - Math.pow(j / 501.0, 2)),
                Named.of("all equal", _ -> 1),
                Named.of("45 copies, then a cliff", j -> j <= 45 ? 1 : 0.01 / Math.sqrt(j)),
                Named.of("a tight cluster above a heavy tail", j -> j <= 45 ? 1 + 1e-4 / j : 0.3 / Math.pow(j, 0.1)),
                Named.of("a sloping plateau, then a cliff", j -> j <= 60 ? 1.03 - 0.0005 * j : 1e-3),
                Named.of("stairs", j -> Math.scalb(1.0, -((j - 1) / 25))),
                Named.of("a large mean", j -> j == 1 ? 1e3 : 1 / Math.sqrt(j)),
                Named.of("signal and noise", j -> j <= 20 ? 10.0 / j : 0.3 * (1 - j / 1000.0)));
    }

    @ParameterizedTest
    @MethodSource("spectra")
    void noSpectrumNeedsTuning(IntToDoubleFunction spectrum) {
        for (ElementType type : List.of(FLOAT64, FLOAT32)) {
            Matrix a = withSpectrum(type, 600, 500, spectrum);
            for (int rank : new int[] {1, 10, 30, 50}) {
                assertNearOptimal(
                        a,
                        SyntheticMatrices.spectrum(500, spectrum),
                        asIfLarge(rank).compute(a, arena));
                assertNearOptimal(
                        a,
                        SyntheticMatrices.spectrum(500, spectrum),
                        RandomizedSvd.rank(rank).compute(opaque(a), arena));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void halvingValuesAreReproducedToTheTypesPrecision(ElementType type) {
        Matrix a = withSpectrum(type, 500, 400, j -> Math.scalb(1.0, -j));
        Svd svd = RandomizedSvd.rank(60).compute(a, arena);
        assertEquals(type, svd.u().type());
        assertArrayEquals(
                SyntheticMatrices.spectrum(60, j -> Math.scalb(1.0, -j)), svd.singularValues(), 4 * type.epsilon());
        assertAtMost(20 * type.epsilon(), error(a, svd), "the error");
        assertAtMost(40 * type.epsilon(), svd.relativeError(), "the estimate");
    }

    @Test
    void morePassesNeverDoHarm() {
        Matrix a = withSpectrum(FLOAT64, 230, 170, j -> Math.pow(10, -j));
        double[] sigma = SyntheticMatrices.spectrum(170, j -> Math.pow(10, -j));
        for (int steps = 0; steps <= 50; steps++) {
            Svd svd = RandomizedSvd.rank(12).passes(2 * steps + 2).compute(a, arena);
            assertAtMost(1.001 * Norms.of(sigma, 12, 170), error(a, svd), "the error after " + steps + " steps");
            assertOrthonormal(svd.u());
        }
    }

    /** The squared estimate is unbiased, with a relative deviation of at most √(2/16) (§12.1). */
    @ParameterizedTest
    @EnumSource
    void theErrorEstimateOfAnOperatorIsUnbiased(ElementType type) {
        Matrix a = withSpectrum(type, 120, 90, j -> Math.pow(0.5, j));
        int runs = 100;
        double mean = 0;
        for (int seed = 0; seed < runs; seed++) {
            Svd svd = RandomizedSvd.rank(6).oversampling(1).passes(2).seed(seed).compute(opaque(a), arena);
            mean += Math.pow(svd.relativeError() * a.frobeniusNorm() / error(a, svd), 2) / runs;
        }
        assertEquals(1, mean, 4 * Math.sqrt(2.0 / 16 / runs));
    }

    @Property(tries = 150, seed = "6")
    void anyShapeAndRankAgreesWithLapack(
            @ForAll ElementType type,
            @ForAll @IntRange(min = 1, max = 200) int m,
            @ForAll @IntRange(min = 1, max = 200) int n,
            @ForAll @IntRange(min = 1, max = 30) int rank,
            @ForAll @IntRange(max = 1500) int entries) {
        StoredMatrix a = randomSparse(type, m, n, entries);
        Svd svd = RandomizedSvd.rank(Math.min(rank, Math.min(m, n))).compute(a, arena);
        assertNearOptimal(a, DenseSvd.valuesOf(a.toDense(arena)), svd);
    }
}
