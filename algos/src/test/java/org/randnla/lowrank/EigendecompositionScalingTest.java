package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertOrthonormal;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.reference.PreciseEigenvalues;
import org.randnla.testing.Fixture;
import org.randnla.testing.Transformations;

/** The approximations resolve eigenvalues down to a small multiple of ε‖A‖, however A is scaled. */
class EigendecompositionScalingTest extends Fixture {
    private static final int TRIES = 12;

    /** A definite matrix, with its rows and columns scaled over 24 decades, or with a penalty or an offset. */
    private Matrix badlyScaled(ElementType type, Random random) {
        int n = random.nextInt(4, 21);
        Matrix a = RandomStream.of(random.nextLong(), "test").gaussian(type.toDouble(), n, n, arena);
        Dense.makeHermitian(a);
        Blas.scale(0.25 / Math.sqrt(n), a);
        int kind = random.nextInt(3);
        double added = Math.pow(10, random.nextInt(25));
        IntStream.range(0, n).forEach(i -> a.set(i, i, kind == 2 || (kind == 1 && i == 0) ? 1 + added : 1));
        double[] scales = Transformations.scales(n, kind == 0 ? 24 : 0, random.nextLong());
        return Transformations.scaleSymmetrically(scales, a, arena).convert(type, arena);
    }

    /** Repeating each row and column m times multiplies the eigenvalues by m, and adds zeros. */
    @Property(tries = TRIES, seed = "1", shrinking = ShrinkingMode.OFF)
    void scaledRepeatedAndPermuted(@ForAll ElementType type, @ForAll long seed) {
        Random random = new Random(seed);
        Matrix small = badlyScaled(type, random);
        int times = random.nextInt(1, 13);
        Matrix a = Transformations.permuteSymmetrically(
                Transformations.permutation(times * small.rows(), seed),
                Transformations.repeatRows(
                        Transformations.repeatRows(small, times, arena).adjoint(), times, arena),
                arena);
        LinearOperator input = random.nextBoolean() ? a : opaque(a);
        double[] rising = PreciseEigenvalues.of(small);
        int rank = random.nextInt(1, 5);
        Eigendecomposition ritz = RandomizedEigen.rank(rank).seed(seed).compute(input, arena);
        Eigendecomposition nystrom =
                Nystrom.rank(rank).oversampling(20).seed(seed).compute(input, arena);
        assertOrthonormal(ritz.u());
        assertOrthonormal(nystrom.u());
        double floor = 64 * Math.sqrt(a.rows()) * type.epsilon() * times * rising[rising.length - 1];
        for (int j = 0; j < rank; j++) {
            double truth = times * rising[rising.length - 1 - j];
            assertAtMost(2e-3 * truth + floor, Math.abs(ritz.eigenvalues()[j] - truth), "a Ritz value's error");
            assertAtMost(floor, Math.abs(nystrom.eigenvalues()[j] - truth), "a Nyström value's error");
        }
    }

    /** The values ±2cos(jπ/(n + 1)) are flat, and come in pairs. */
    @Test
    void aPathsAdjacencyGivesItsLeadingMagnitudes() {
        int n = 400;
        Matrix a = Matrix.zeros(FLOAT64, n, n, arena);
        IntStream.range(1, n).forEach(i -> a.set(i - 1, i, 1));
        Dense.mirrorUpper(a);
        assertArrayEquals(
                IntStream.of(1, 1, 2)
                        .mapToDouble(j -> 2 * Math.cos(j * Math.PI / (n + 1)))
                        .toArray(),
                Arrays.stream(RandomizedEigen.rank(3).compute(opaque(a), arena).eigenvalues())
                        .map(Math::abs)
                        .toArray(),
                2e-3);
    }
}
