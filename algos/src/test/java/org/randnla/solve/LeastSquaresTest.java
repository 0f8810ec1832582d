package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;
import static org.randnla.testing.Expect.distance;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;
import org.randnla.sketch.EmbeddingKind;

class LeastSquaresTest extends SolverContract {
    private static final LeastSquares DEFAULTS = LeastSquares.defaults();
    private static final LeastSquares SKETCHED = DEFAULTS.method(LeastSquares.Method.SKETCH_AND_PRECONDITION);
    static final List<LeastSquares> ACCURATE = List.of(
            SKETCHED,
            DEFAULTS.method(LeastSquares.Method.ITERATIVE_SKETCHING),
            DEFAULTS.method(LeastSquares.Method.LAPACK));

    @Override
    Solution solve(StoredMatrix a, Matrix b, ProgressListener listener) {
        return SKETCHED.progress(listener).solve(a, b, arena);
    }

    /** V·diag(σ/(σ² + λ))·U*B over the leading singular values. */
    private Matrix bySvd(Matrix a, Matrix b, int rank, double ridge) {
        DenseSvd svd = DenseSvd.of(a, arena);
        Matrix coordinates = svd.u().columnBlock(0, rank).adjoint().times(b, arena);
        Dense.scaleRows(
                Arrays.stream(svd.values())
                        .map(sigma -> sigma / (sigma * sigma + ridge))
                        .toArray(),
                coordinates);
        return svd.v().columnBlock(0, rank).times(coordinates, arena);
    }

    @Property(tries = 150, seed = "1")
    void agreesWithTheSvd(
            @ForAll ElementType type,
            @ForAll @IntRange(min = 1, max = 400) int longer,
            @ForAll @IntRange(min = 1, max = 30) int shorter,
            @ForAll @IntRange(max = 40) int wantedRank,
            @ForAll boolean wide,
            @ForAll boolean ridged,
            @ForAll @IntRange(max = 2) int storage) {
        int rank = Math.min(wantedRank, Math.min(longer, shorter));
        Matrix tall = withSpectrum(type, longer, shorter, j -> j <= rank ? 1 / Math.sqrt(j) : 0);
        Matrix a = wide ? tall.adjoint() : tall;
        Matrix b = random(type, a.rows(), 2);
        double ridge = ridged ? 0.05 : 0;
        Matrix expected = bySvd(a, b, rank, ridge);
        for (LeastSquares settings : ACCURATE) {
            LeastSquaresSolution solution = settings.ridge(ridge)
                    .solve(List.of(a, sparseCopy(a), opaque(a)).get(storage), b, arena);
            assertAtMost(
                    400 * type.epsilon() * (expected.frobeniusNorm() + b.frobeniusNorm()),
                    distance(expected, solution.x()),
                    solution.method() + "'s error");
            assertEquals(ridged ? Math.min(longer, shorter) : rank, solution.rank());
            assertEquals(
                    distance(b, a.times(solution.x(), arena)),
                    solution.residualNorm(),
                    100 * type.epsilon() * b.frobeniusNorm());
        }
    }

    /** For a Gaussian sketch the squared residual is 1 + n/(d − n − 1) times the least, on average. */
    @Test
    void sketchAndSolveIsAsRoughAsTheTheorySays() {
        Matrix a = random(FLOAT64, 2000, 20);
        Matrix b = random(FLOAT64, 2000, 1);
        LeastSquares rough =
                DEFAULTS.method(LeastSquares.Method.SKETCH_AND_SOLVE).sketchRows(121);
        double least = DEFAULTS.solve(a, b, arena).residualNorm();
        double mean = IntStream.range(0, 60)
                .mapToDouble(
                        seed -> Math.pow(rough.seed(seed).solve(a, b, arena).residualNorm() / least, 2))
                .average()
                .orElseThrow();
        assertEquals(1.2, mean, 0.05);
        Matrix c = random(FLOAT64, 20, 1);
        Matrix x = DEFAULTS.solve(a.adjoint(), c, arena).x();
        assertAtMost(
                0.4 * x.frobeniusNorm(),
                distance(x, rough.sketchRows(500).solve(a.adjoint(), c, arena).x()),
                "the error for a wide matrix");
    }

    @Test
    void takesEmptyShapes() {
        for (LeastSquares settings : ACCURATE) {
            Matrix b = random(FLOAT64, 5, 1);
            assertEquals(
                    b.frobeniusNorm(),
                    settings.solve(random(FLOAT64, 5, 0), b, arena).residualNorm(),
                    1e-15);
            assertSameEntries(
                    Matrix.zeros(FLOAT64, 5, 1, arena),
                    settings.solve(random(FLOAT64, 0, 5), b.rowBlock(0, 0), arena)
                            .x());
        }
    }

    @Test
    void theDefaultSketchesOnlyWhereItGains() {
        assertEquals(
                LeastSquares.Method.LAPACK,
                DEFAULTS.prepare(random(FLOAT64, 1000, 20), arena).method());
        assertEquals(
                LeastSquares.Method.LAPACK,
                DEFAULTS.prepare(random(FLOAT64, 1500, 400), arena).method());
        Matrix tall = random(FLOAT64, 30_000, 20);
        assertEquals(
                LeastSquares.Method.SKETCH_AND_PRECONDITION,
                DEFAULTS.prepare(tall, arena).method());
        assertEquals(
                LeastSquares.Method.SKETCH_AND_PRECONDITION,
                DEFAULTS.prepare(tall.transpose(), arena).method());
    }

    @Test
    void aKeptPreconditionerSketchesOnce() {
        Matrix a = withSpectrum(COMPLEX128, 3000, 25, j -> Math.pow(0.5, j));
        AtomicInteger vectors = new AtomicInteger();
        LinearOperator counted = LinearOperator.of(
                COMPLEX128,
                3000,
                25,
                (x, y) -> {
                    vectors.addAndGet(x.columns());
                    a.apply(x, y);
                },
                a::applyAdjoint);
        LeastSquaresSolver solver = SKETCHED.sketchRows(400).prepare(counted, arena);
        assertEquals(25, vectors.getAndSet(0));
        double[] values = DenseSvd.valuesOf(a.times(entriesOf(solver.preconditioner()), arena));
        assertAtMost(1.9, values[0] / values[24], "the condition number");
        Matrix b = random(COMPLEX128, 3000, 1);
        LeastSquaresSolution solution = solver.solve(b, arena);
        assertAtMost(solution.iterations() + 5, vectors.get(), "the products");
        assertClose(a.times(bySvd(a, b, 25, 0), arena), a.times(solution.x(), arena), 1e9);
    }

    @Test
    void aLimitCannotBeMissedAndALooseToleranceSavesWork() {
        Matrix a = random(FLOAT64, 2000, 40);
        Matrix b = random(FLOAT64, 2000, 1);
        NotConvergedException limit = assertThrows(
                NotConvergedException.class, () -> SKETCHED.maxIterations(3).solve(a, b, arena));
        assertContains(limit.getMessage(), "limit of 3");
        assertEquals(1e-3, limit.reached(LeastSquaresSolution.class).backwardError(), 9.9e-4);
        LeastSquaresSolution loose = SKETCHED.tolerance(1e-6).solve(a, b, arena);
        assertAtMost(1e-6, loose.backwardError(), "the backward error");
        assertAtMost(SKETCHED.solve(a, b, arena).iterations() / 2.0, loose.iterations(), "the iterations");
    }

    @Test
    void coherentInputIsSolvedOrTheFailureIsReported() {
        Matrix heavy = random(FLOAT64, 5000, 30);
        Blas.scale(1e8, heavy.rowBlock(17, 1));
        Matrix identity = Matrix.identity(FLOAT64, 5000, 30, arena);
        Matrix b = random(FLOAT64, 5000, 1);
        for (LeastSquares settings : ACCURATE) {
            assertClose(b.rowBlock(0, 30), settings.solve(identity, b, arena).x(), 100);
            assertClose(bySvd(heavy, b, 30, 0), settings.solve(heavy, b, arena).x(), 1e9);
        }
        assertThrows(
                NotConvergedException.class,
                () -> SKETCHED.embedding(EmbeddingKind.uniformSampling()).solve(identity, b, arena));
        assertThrows(
                NotConvergedException.class,
                () -> SKETCHED.embedding(EmbeddingKind.uniformSampling())
                        .solve(identity.transpose(), b.rowBlock(0, 30), arena));
    }

    @Test
    void iterativeSketchingRecoversFromAnUnexpectedDistortion() {
        Matrix a = random(FLOAT64, 3000, 20);
        Blas.scale(12, a.rowBlock(0, 30));
        LeastSquares settings =
                DEFAULTS.method(LeastSquares.Method.ITERATIVE_SKETCHING).embedding(EmbeddingKind.uniformSampling());
        Matrix b = random(FLOAT64, 3000, 1);
        assertClose(bySvd(a, b, 20, 0), settings.solve(a, b, arena).x(), 1000);
    }

    @Test
    void refusesBadSettingsAndFaultyOperators() {
        Matrix a = random(FLOAT64, 300, 10);
        Matrix b = random(FLOAT64, 300, 1);
        assertRefused(() -> DEFAULTS.ridge(-1), "ridge", "-1");
        assertRefused(() -> SKETCHED.sketchRows(10).solve(a, b, arena), "sketchRows", "11");
        for (LeastSquares settings : ACCURATE) {
            assertRefused(
                    () -> settings.solve(
                            LinearOperator.of(FLOAT64, 300, 10, a::apply, (_, y) -> y.set(0, 0, Double.NaN)), b, arena),
                    "NaN");
            assertRefused(
                    () -> settings.solve(
                            LinearOperator.of(FLOAT64, 300, 10, (_, y) -> y.set(0, 0, Double.NaN), a::applyAdjoint),
                            b,
                            arena),
                    "NaN");
        }
        a.set(5, 2, Double.NaN);
        assertRefused(() -> SKETCHED.solve(a.transpose(), b.rowBlock(0, 10), arena), "NaN at row 2, column 5");
        assertRefused(() -> DEFAULTS.prepare(randomSparse(FLOAT64, 9_000_000, 1_000_000, 5), arena), "memory");
    }
}
