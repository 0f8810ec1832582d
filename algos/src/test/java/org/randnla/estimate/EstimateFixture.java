package org.randnla.estimate;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.randnla.ElementType;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.operator.Operators;
import org.randnla.testing.Fixture;

/** Hermitian matrices with known spectra. */
abstract class EstimateFixture extends Fixture {
    enum Spectrum {
        FLAT,
        DECAYING,
        SPIKED;

        double[] values(int n) {
            return SyntheticMatrices.spectrum(n, j -> switch (this) {
                case FLAT -> 2 - (double) j / n;
                case DECAYING -> 1.0 / j / j;
                case SPIKED -> j <= 3 ? (double) n / j : 2 - (double) j / n;
            });
        }
    }

    Matrix hermitian(ElementType type, double[] values) {
        Matrix q = random(type.toDouble(), values.length, values.length);
        new Orthonormalizer(RunContext.DEFAULT).orthonormalize(q);
        Matrix scaled = q.toDense(arena);
        Columns.scale(values, scaled);
        Matrix a = scaled.times(q.adjoint(), arena);
        Dense.makeHermitian(a);
        return a.convert(type, arena);
    }

    /** To probes that a rotation leaves alone, this is any matrix with these eigenvalues. */
    static LinearOperator diagonal(double[] values) {
        return Operators.hermitian(FLOAT64, values.length, (x, y) -> {
            y.copyFrom(x);
            Dense.scaleRows(values, y);
        });
    }

    /** A Gaussian kernel on points of the plane, plus a multiple of the identity. */
    Matrix kernel(int n, double noise) {
        double[][] points = random(FLOAT64, n, 2).toArray();
        Matrix a = Matrix.zeros(FLOAT64, n, n, arena);
        EntrySource.of((i, j) -> (i == j ? noise : 0)
                        + Math.exp(
                                -Math.pow(points[i][0] - points[j][0], 2) - Math.pow(points[i][1] - points[j][1], 2)))
                .read(Selection.range(0, n), Selection.range(0, n), a);
        return a;
    }

    static double sum(double[] values, DoubleUnaryOperator f) {
        return Arrays.stream(values).map(f).sum();
    }

    static boolean covers(double truth, Estimate estimate) {
        return estimate.lower() <= truth && truth <= estimate.upper();
    }

    static void assertCovers(double truth, Estimate estimate) {
        assertTrue(covers(truth, estimate), () -> truth + " is outside " + estimate);
    }

    /** Within 2.5 radii of a 95% interval, which fails about once in 10⁵ times. */
    static void assertNear(double truth, Estimate estimate) {
        assertAtMost(
                2.5 * estimate.radius() + 1e-13 * Math.abs(truth),
                Math.abs(estimate.value() - truth),
                "from " + truth + ", the error of " + estimate);
    }

    static void assertExact(double truth, Estimate estimate) {
        assertCovers(truth, estimate);
        assertAtMost(1e-10 * Math.max(1, Math.abs(truth)), estimate.radius(), "the radius");
    }
}
