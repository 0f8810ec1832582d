package org.randnla.hierarchical;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.distance;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.SingularMatrixException;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.testing.Transformations;

/** Solves and determinants where a few rows or columns make up the Frobenius norm. */
class CompressionScalingTest extends StructuredFixture {
    private static final int N = 120;

    enum Way {
        ENTRIES,
        PRODUCTS,
        PEELING
    }

    enum Scaled {
        ROWS,
        COLUMNS,
        SYMMETRICALLY,
        INDEPENDENTLY,
        ONE_ROW,
        ONE_COLUMN
    }

    private HierarchicalMatrix compress(Way way, Compression settings, Matrix a) {
        Compression inLeaves = settings.tree(ClusterTree.ofRange(a.rows(), 16));
        return switch (way) {
            case ENTRIES -> inLeaves.hbs(a, arena);
            case PRODUCTS -> inLeaves.hbs(opaque(a), arena);
            case PEELING -> inLeaves.hodlr(opaque(a), arena);
        };
    }

    /** Its condition number is below 10. */
    private Matrix wellScaled(ElementType type, boolean banded, boolean hermitian) {
        Matrix a = banded
                ? table(
                        type,
                        N,
                        (i, j) -> i == j ? 4 : i == j + 1 ? -1 : i == j - 1 ? -1.5 : 0,
                        (i, j) -> i == j ? 1 : 0)
                : smooth(type, N);
        if (hermitian) {
            Dense.makeHermitian(a);
        }
        return a;
    }

    private double logDeterminant(Matrix a) {
        Matrix lu = a.convert(a.type().toDouble(), arena);
        Pivoting.luInPlace(lu);
        return IntStream.range(0, N)
                .mapToDouble(j -> Math.log(Dense.magnitude(lu, j, j)))
                .sum();
    }

    /** The scaling is exact, so RAC·C⁻¹y = RAy. */
    @Property(tries = 45, seed = "1")
    void scalingRowsAndColumnsScalesTheSolutionAndTheDeterminant(
            @ForAll Way way,
            @ForAll Scaled scaled,
            @ForAll ElementType type,
            @ForAll boolean banded,
            @ForAll boolean hermitian,
            @ForAll @IntRange(max = 24) int decades,
            @ForAll long seed) {
        double[] ones = Transformations.scales(N, 0, seed);
        double[] spread = Transformations.scales(N, decades, seed);
        double[] one = ones.clone();
        one[Math.floorMod(seed, N)] = Math.scalb(1.0, (seed % 2 == 0 ? 2 : -2) * decades);
        double[] rows = switch (scaled) {
            case ROWS, SYMMETRICALLY, INDEPENDENTLY -> spread;
            case ONE_ROW -> one;
            case COLUMNS, ONE_COLUMN -> ones;
        };
        double[] columns = switch (scaled) {
            case COLUMNS, SYMMETRICALLY -> spread;
            case INDEPENDENTLY -> Transformations.scales(N, decades, seed + 1);
            case ONE_COLUMN -> one;
            case ROWS, ONE_ROW -> ones;
        };
        Matrix plain = wellScaled(type, banded && scaled != Scaled.INDEPENDENTLY, hermitian);
        Matrix a = Transformations.scaleRows(rows, Transformations.scaleColumns(plain, columns, arena), arena);
        double tolerance = CompressionContract.tolerance(type);
        HierarchicalMatrix h = compress(way, Compression.tolerance(tolerance).seed(seed), a);
        assertAtMost(tolerance, trueError(a, h), "the error");

        Matrix y = random(type, N, 2);
        HierarchicalFactorization factors = h.factor(arena);
        Matrix x = factors.solve(Transformations.scaleRows(rows, plain.times(y, arena), arena), arena);
        assertAtMost(
                300 * tolerance * y.frobeniusNorm(),
                distance(y, Transformations.scaleRows(columns, x, arena)),
                "the error of x");
        double shift = Arrays.stream(rows).map(Math::log).sum()
                + Arrays.stream(columns).map(Math::log).sum();
        assertEquals(logDeterminant(plain) + shift, factors.logDeterminant(), 10 * N * tolerance);
    }

    /** Norms do not reveal the two scalings of a band matrix, so it may be refused. */
    @Property(tries = 15, seed = "1")
    void aBandMatrixScaledOnBothSidesIsSolvedOrRefused(
            @ForAll Way way, @ForAll ElementType type, @ForAll @IntRange(max = 24) int decades, @ForAll long seed) {
        double[] columns = Transformations.scales(N, decades, seed);
        Matrix a = Transformations.scaleRows(
                Transformations.scales(N, decades, seed + 1),
                Transformations.scaleColumns(wellScaled(type, true, false), columns, arena),
                arena);
        Matrix x = Transformations.scaleRows(Columns.reciprocals(columns), random(type, N, 1), arena);
        HierarchicalMatrix h = compress(way, CompressionContract.tight(type).seed(seed), a);
        try {
            assertAtMost(
                    0.1 * x.frobeniusNorm(), distance(x, h.factor(arena).solve(a.times(x, arena), arena)), "the error");
        } catch (NumericalException e) {
            assertContains(e.getMessage(), "compress");
        }
    }

    @ParameterizedTest
    @EnumSource
    void unknownsThatHardlyAffectTheRightHandSideAreRefused(Way way) {
        Matrix a = Transformations.scaleColumns(smooth(FLOAT64, N), Transformations.scales(N, 10, 1), arena);
        Matrix x = random(FLOAT64, N, 1);
        Matrix b = a.times(x, arena);
        HierarchicalFactorization loose =
                compress(way, Compression.tolerance(1e-5), a).factor(arena);
        assertFails(NumericalException.class, () -> loose.solve(b, arena), "limit of 1.0e-01", "smaller tolerance");
        HierarchicalFactorization tight =
                compress(way, Compression.tolerance(1e-13), a).factor(arena);
        assertAtMost(1e-2 * x.frobeniusNorm(), distance(x, tight.solve(b, arena)), "the error");
    }

    @Property(tries = 30, seed = "1")
    void penaltiesLeaveTheOtherRowsTheirAccuracy(
            @ForAll Way way,
            @ForAll ElementType type,
            @ForAll boolean banded,
            @ForAll boolean hermitian,
            @ForAll boolean fixedRank,
            @ForAll @IntRange(max = 24) int decades,
            @ForAll @IntRange(min = 1, max = N) int count,
            @ForAll long seed) {
        Matrix a = wellScaled(type, banded, hermitian);
        for (int i : Arrays.copyOf(Transformations.permutation(N, seed), count)) {
            a.set(i, i, a.getReal(i, i) + Math.pow(10, decades));
        }
        double tolerance = type.isSingle() ? 1e-4 : 1e-8;
        Compression settings = fixedRank ? Compression.rank(30) : Compression.tolerance(tolerance);
        HierarchicalFactorization factors =
                compress(way, settings.seed(seed), a).factor(arena);
        Matrix x = random(type, N, 2);
        assertAtMost(
                100 * tolerance * x.frobeniusNorm(),
                distance(x, factors.solve(a.times(x, arena), arena)),
                "the error of x");
        double[] rows = Columns.powerOfTwoScale(Columns.norms(a.transpose()));
        assertEquals(
                logDeterminant(Transformations.scaleRows(rows, a, arena))
                        - Arrays.stream(rows).map(Math::log).sum(),
                factors.logDeterminant(),
                10 * N * tolerance);
    }

    @ParameterizedTest
    @EnumSource
    void aHermitianMatrixStaysSoUnderAScalingOrAModeratePenalty(Way way) {
        Matrix plain = wellScaled(FLOAT64, false, true);
        Matrix penalized = plain.toDense(arena);
        penalized.set(7, 7, 1e4);
        Matrix scaled = Transformations.scaleSymmetrically(Transformations.scales(N, 24, 1), plain, arena);
        for (Matrix a : new Matrix[] {penalized, scaled}) {
            Matrix h = entriesOf(compress(way, Compression.tolerance(1e-6), a));
            assertClose(h, h.adjoint(), 4);
        }
    }

    /** The heavy row meets the tolerance, so products are accurate. */
    @ParameterizedTest
    @EnumSource
    void lightRowsThatDoNotCompressAreNotSolvedFor(Way way) {
        Matrix a = table(FLOAT64, N, (i, j) -> (i == j ? 60 : 0) + random.nextGaussian(), (_, _) -> 0);
        a.set(0, 0, 1e12);
        HierarchicalMatrix h = compress(way, Compression.tolerance(1e-8).maxRank(8), a);
        assertAtMost(1e-8, trueError(a, h), "the error");
        assertFails(SingularMatrixException.class, () -> h.factor(arena), "must exceed", "higher rank");
        Matrix x = random(FLOAT64, N, 1);
        HierarchicalFactorization factors =
                compress(way, Compression.tolerance(1e-8).maxRank(N), a).factor(arena);
        assertAtMost(1e-6, distance(x, factors.solve(a.times(x, arena), arena)), "the error of x");
    }

    @ParameterizedTest
    @EnumSource
    void aFixedRankReportsAnErrorOfAboutOne(Way way) {
        Matrix a = random(FLOAT64, N, N);
        HierarchicalMatrix h = compress(way, Compression.rank(7), a);
        assertTrue(h.relativeError() > 0.9);
        assertEquals(1, h.relativeError() / trueError(a, h), 0.2);
        assertFails(SingularMatrixException.class, () -> h.factor(arena), "accuracy of its compression");
    }
}
