package org.randnla.kernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.distance;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.reference.PreciseSvd;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.RitzPairs;
import org.randnla.testing.Transformations;

/** The kernel methods on badly scaled data, against decompositions in double-double arithmetic. */
class KernelScalingTest extends KernelFixture {
    private static final Known LAPLACE = kernels().get(1);

    private enum Change {
        OFFSET,
        SCALED_COLUMNS,
        SCALED_ROWS,
        HEAVY_POINT,
        REPEATED_ROWS,
        REPEATED_COLUMNS
    }

    private static ElementType real(boolean single) {
        return single ? FLOAT32 : FLOAT64;
    }

    private Matrix gaussian(ElementType type, int rows, int columns, long seed) {
        return RunContext.DEFAULT.withSeed(seed).stream("data").gaussian(type, rows, columns, arena);
    }

    private Matrix changed(Change change, Matrix x, long seed) {
        double[] oneHeavy = IntStream.range(0, x.rows())
                .mapToDouble(i -> i == 5 ? 0x1p30 : 1)
                .toArray();
        return switch (change) {
            case OFFSET -> shifted(x, 1e6);
            case SCALED_COLUMNS ->
                Transformations.scaleColumns(x, Transformations.scales(x.columns(), 24, seed), arena);
            case SCALED_ROWS -> Transformations.scaleRows(Transformations.scales(x.rows(), 24, seed), x, arena);
            case HEAVY_POINT -> Transformations.scaleRows(oneHeavy, x, arena);
            case REPEATED_ROWS -> Transformations.repeatRows(shifted(x, 1e6), 3, arena);
            case REPEATED_COLUMNS ->
                Transformations.repeatRows(shifted(x, 1e6).transpose(), 2, arena)
                        .transpose();
        };
    }

    private Matrix precise(Matrix a) {
        return a.convert(FLOAT64, arena);
    }

    private Matrix magnitudes(Matrix a) {
        return RidgeProblem.toMagnitudes(precise(a).toDense(arena));
    }

    /** Each entry is within a fraction of 1 + its size, or within the rounding of the terms of AX. */
    private void assertProduct(Matrix a, Matrix x, Matrix actual, double fraction, String what) {
        Matrix expected = product(a, x);
        Matrix terms = product(magnitudes(a), magnitudes(x));
        for (int i = 0; i < expected.rows(); i++) {
            assertAtMost(
                    fraction * (1 + Math.abs(expected.get(i, 0))) + 1000 * FLOAT64.epsilon() * terms.get(i, 0),
                    Math.abs(expected.get(i, 0) - actual.get(i, 0)),
                    "for " + what + ", the error at point " + i);
        }
    }

    @Property(tries = 6, seed = "1")
    void aLinearKernelIsRidgeRegression(@ForAll long seed, @ForAll boolean single) {
        for (Change change : Change.values()) {
            boolean wide = seed % 3 == 0;
            Matrix x = changed(change, gaussian(real(single), wide ? 8 : 40, wide ? 30 : 4, seed), seed);
            Matrix y = gaussian(real(single), x.rows(), 1, seed + 1);
            double ridge = Math.pow(10, -Math.floorMod(seed, 7));
            Matrix w = PreciseSvd.of(x).solve(precise(y), Math.min(x.rows(), x.columns()), ridge * x.rows(), arena);
            for (KernelRidge settings :
                    List.of(KernelRidge.ridge(ridge), KernelRidge.ridge(ridge).landmarks(60))) {
                KernelModel model = settings.seed(seed).fit(Kernel.linear().matrix(x, arena), y, arena);
                assertProduct(x, w, model.predict(x, arena), 1e-5, change + " " + model);
            }
        }
    }

    @Test
    void aPolynomialKernelFarFromTheOriginFitsOrSaysWhatToTry() {
        Matrix x = random(FLOAT64, 200, 2);
        Matrix y = x.columnBlock(0, 1).toDense(arena);
        Dense.scaleRows(x.columnBlock(1, 1), y);
        KernelMatrix quadratic = Kernel.polynomial(2).matrix(shifted(x, 1e4), arena);
        for (KernelRidge settings :
                List.of(KernelRidge.ridge(1e-24), KernelRidge.ridge(1e-24).landmarks(20))) {
            Matrix predictions = settings.fit(quadratic, y, arena).predict(shifted(x, 1e4), arena);
            assertAtMost(1e-5 * y.frobeniusNorm(), distance(y, predictions), "the error");
        }
        Matrix far = shifted(x, 1e6);
        for (Kernel kernel :
                List.of(Kernel.polynomial(4), Kernel.of(kernels().get(4).formula()))) {
            KernelMatrix k = kernel.matrix(far, arena);
            String message = assertThrows(
                            IllegalArgumentException.class,
                            () -> KernelRidge.ridge(1e-6).fit(k, y, arena))
                    .getMessage();
            double advised = Double.parseDouble(message.replaceAll(".*raise the ridge to (\\S+),.*", "$1"));
            assertAtMost(1e-3, KernelRidge.ridge(advised).fit(k, y, arena).relativeResidual(), "the residual");
        }
    }

    @Property(tries = 1, seed = "2")
    void aHugeTargetSatisfiesNoOtherEquation(@ForAll long seed, @ForAll boolean single) {
        // More points than the preconditioner's rank, so that CG has work to do.
        int n = 600;
        Matrix x = gaussian(real(single), n, 6, seed);
        Matrix y = gaussian(real(single), n, 1, seed + 1);
        x.set(7, 0, 1e4);
        y.set(7, 0, Math.pow(10, 6 + Math.floorMod(seed, 15)));
        double ridge = seed % 2 == 0 ? 1e-3 : 1e-6;
        Matrix table = table(LAPLACE.formula(), x, x);
        Matrix r = table.toDense(arena);
        Blas.add(ridge * n, Matrix.identity(FLOAT64, n, n, arena), 1, r);
        assertTrue(Lapack.tryCholeskyInPlace(r));
        Matrix alpha = precise(y);
        RidgeProblem.solveInPlace(r, alpha);
        for (KernelRidge settings :
                List.of(KernelRidge.ridge(ridge), KernelRidge.ridge(ridge).landmarks(n))) {
            KernelModel model = settings.seed(seed).fit(LAPLACE.kernel().matrix(x, arena), y, arena);
            assertProduct(table, alpha, model.predict(x, arena), 1e-4, model.toString());
        }
    }

    @Property(tries = 5, seed = "3")
    void aHugeDiagonalSatisfiesNoOtherEquation(@ForAll long seed, @ForAll boolean single, @ForAll boolean all) {
        int n = 30;
        Matrix x = gaussian(real(single), n, 3, seed);
        double[] d = all
                ? Transformations.scales(n, 24, seed)
                : IntStream.range(0, n).mapToDouble(i -> i == 5 ? 0x1p40 : 1).toArray();
        Matrix table = Transformations.scaleSymmetrically(
                d, table(LAPLACE.formula(), x, x).convert(real(single), arena), arena);
        Matrix y = gaussian(real(single), n, 1, seed + 1);
        if (seed % 2 == 0) {
            Dense.scaleRows(d, y);
        }
        Matrix system = precise(table);
        Blas.add(1e-3 * n, Matrix.identity(FLOAT64, n, n, arena), 1, system);
        double[] e = IntStream.range(0, n)
                .mapToDouble(i -> Columns.powerOfTwoScale(Math.sqrt(system.get(i, i))))
                .toArray();
        Matrix alpha = PreciseSvd.of(Transformations.scaleSymmetrically(e, system, arena))
                .solve(Transformations.scaleRows(e, precise(y), arena), arena);
        Dense.scaleRows(e, alpha);
        for (KernelRidge settings :
                List.of(KernelRidge.ridge(1e-3), KernelRidge.ridge(1e-3).landmarks(n))) {
            KernelModel model = settings.seed(seed).fit(KernelMatrix.precomputed(table), y, arena);
            assertProduct(table, alpha, model.predict(table, arena), 1e-5, model.toString());
        }
    }

    @Property(tries = 6, seed = "4")
    void aHeavyPointThatIsNoLandmarkDrownsNoOther(@ForAll long seed) {
        Matrix x = changed(Change.HEAVY_POINT, gaussian(FLOAT64, 40, 6, seed), seed);
        x.block(0, 0, 4, 6).copyFrom(Matrix.identity(FLOAT64, 4, 6, arena));
        Matrix y = gaussian(FLOAT64, 40, 1, seed + 1);
        Matrix spanned = x.columnBlock(0, 4);
        Matrix w = PreciseSvd.of(spanned).solve(y, 4, 1e-3 * 40, arena);
        for (Kernel kernel : List.of(Kernel.linear(), Kernel.of(kernels().get(4).formula()))) {
            KernelModel model =
                    KernelRidge.ridge(1e-3).landmarks(new int[] {0, 1, 2, 3}).fit(kernel.matrix(x, arena), y, arena);
            assertProduct(spanned, w, model.predict(x, arena), 1e-8, kernel.toString());
        }
    }

    @Property(tries = 5, seed = "5")
    void aLinearKernelIsPca(@ForAll long seed, @ForAll boolean single) {
        for (Change change : Change.values()) {
            Matrix x = changed(change, gaussian(real(single), seed % 2 == 0 ? 40 : 200, 4, seed), seed);
            double[] expected = Arrays.stream(PreciseSvd.ofCentred(x, false).values())
                    .map(s -> s * s)
                    .toArray();
            for (KernelPca settings :
                    List.of(KernelPca.rank(4), KernelPca.rank(4).landmarks(10))) {
                KernelComponents pca =
                        settings.seed(seed).compute(Kernel.linear().matrix(x, arena), arena);
                double[] norms = Columns.norms(pca.transform(x, arena));
                for (int j = 0; j < 4; j++) {
                    double slack = 1e-3 * Math.sqrt(expected[j]) + 1e-14 * Math.sqrt(expected[0]);
                    assertEquals(Math.sqrt(expected[j]), Math.sqrt(pca.eigenvalues()[j]), slack, change + " " + j);
                    assertEquals(Math.sqrt(expected[j]), norms[j], slack, change + " scores " + j);
                }
            }
        }
    }

    @Property(tries = 4, seed = "6")
    void smallEigenvaluesAreAccurateDownToTheFloor(@ForAll long seed, @ForAll boolean single, @ForAll boolean wide) {
        int n = 200;
        Matrix x = gaussian(real(single), n, 3, seed);
        double bandwidth = Math.pow(10, 1 + Math.floorMod(seed, 3));
        Matrix table = table(
                (p, q) -> Math.expm1(-IntStream.range(0, 3)
                                .mapToDouble(c -> Math.pow((p[c] - q[c]) / bandwidth, 2))
                                .sum()
                        / 2),
                x,
                x);
        KernelMatrix k = Kernel.gaussian(bandwidth).matrix(x, arena);
        Matrix inputs = x;
        if (!wide) {
            // One heavy point beside a flat spectrum, on which Lanczos is slow.
            inputs = table(LAPLACE.formula(), x, x).convert(real(single), arena);
            inputs.set(0, 0, 1e10);
            table = precise(inputs);
            k = KernelMatrix.precomputed(inputs);
        }
        Matrix centring = shifted(Matrix.identity(FLOAT64, n, n, arena), -1.0 / n);
        double[] expected = new RitzPairs(centring.times(table.times(centring, arena), arena), 1, arena).values;
        for (KernelPca settings : List.of(KernelPca.rank(6), KernelPca.rank(6).landmarks(n))) {
            KernelComponents pca = settings.seed(seed).compute(k, arena);
            assertAtMost(1e-12 * n * k.meanDiagonal(), pca.roundingFloor(), "the floor");
            double[] norms = Columns.norms(pca.transform(inputs, arena));
            for (int j = 0; j < 6; j++) {
                double slack = 1e-4 * expected[j] + 2 * pca.roundingFloor();
                assertEquals(expected[j], pca.eigenvalues()[j], slack, "eigenvalue " + j);
                assertEquals(expected[j], norms[j] * norms[j], slack, "scores " + j);
            }
        }
    }

    @Property(tries = 4, seed = "7")
    void anOutlierCostsTheOtherEntriesNoDigits(@ForAll long seed, @ForAll boolean single) {
        Matrix x = gaussian(real(single), 50, 3, seed);
        x.set(9, 1, 1e12);
        for (Known known : kernels().subList(0, 4)) {
            assertClose(table(known.formula(), x, x), entriesOf(known.kernel().matrix(x, arena)), 300);
        }
    }

    @Property(tries = 6, seed = "8")
    void nystromIsAccurateInEachEntryOfAScaledKernel(@ForAll long seed, @ForAll boolean single) {
        Matrix x = gaussian(real(single), 40, 3, seed);
        Matrix table = table(LAPLACE.formula(), x, x).convert(real(single), arena);
        double[] d = Transformations.scales(40, 24, seed);
        KernelMatrix k = KernelMatrix.precomputed(Transformations.scaleSymmetrically(d, table, arena));
        for (KernelNystrom.Method method : KernelNystrom.Method.values()) {
            Matrix f = KernelNystrom.rank(40)
                    .method(method)
                    .seed(seed)
                    .compute(k, arena)
                    .factor();
            assertClose(table, gram(Transformations.scaleRows(Columns.reciprocals(d), f, arena)), 300);
        }
    }

    @Property(tries = 4, seed = "9")
    void anOffsetLeavesFourierFeaturesTheirInnerProducts(@ForAll long seed, @ForAll boolean single) {
        Matrix far = shifted(gaussian(real(single), 20, 3, seed), 1e6);
        for (Known known : kernels().subList(0, 4)) {
            FeatureMap map = RandomFeatures.features(100).seed(seed).draw(known.kernel(), real(single), 3, arena);
            Matrix expected = gram(map.transform(shifted(far, -1e6), arena));
            assertAtMost(
                    1e-4 * expected.frobeniusNorm(), distance(expected, gram(map.transform(far, arena))), "the change");
        }
    }
}
