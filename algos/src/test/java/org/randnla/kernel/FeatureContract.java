package org.randnla.kernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.COMPLEX64;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;

/** What random features do with any source of directions. */
public abstract class FeatureContract extends KernelFixture {
    protected abstract RandomFeatures features(int count);

    /** The root mean square error over seeds, and the error of the mean. */
    private double[] errors(Known known, Matrix points, int count, int seeds) {
        Matrix table = table(known.formula(), points, points);
        Matrix mean = Matrix.zeros(FLOAT64, points.rows(), points.rows(), arena);
        double squares = 0;
        for (int seed = 0; seed < seeds; seed++) {
            Matrix z = features(count)
                    .seed(seed)
                    .draw(known.kernel(), points.type(), points.columns(), arena)
                    .transform(points, arena);
            squares += Math.pow(distance(table, gram(z)), 2) / seeds;
            Blas.add(1.0 / seeds, gram(z).convert(FLOAT64, arena), 1, mean);
        }
        return new double[] {Math.sqrt(squares), distance(table, mean)};
    }

    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "FLOAT32"})
    public void everyMapIsUnbiasedAndItsErrorFallsAsTheRoot(ElementType type) {
        Matrix points = points(type, 10, 5);
        for (Known known : kernels()) {
            double[] few = errors(known, points, 51, 300);
            double[] many = errors(known, points, 16 * 51, 100);
            // Without a bias, averaging divides the error by the root of the seeds.
            assertAtMost(3 * few[0] / Math.sqrt(300), few[1], "the bias for " + known.kernel());
            assertAtMost(3 * many[0] / Math.sqrt(100), many[1], "the bias for " + known.kernel());
            assertEquals(4, few[0] / many[0], 1, known.kernel().toString());
        }
    }

    @Test
    public void aShiftChangesNoInnerProduct() {
        Matrix points = random(FLOAT64, 600, 3);
        FeatureMap map = features(100).draw(Kernel.gaussian(1), FLOAT64, 3, arena);
        assertAtMost(
                1e-6,
                distance(gram(map.transform(points, arena)), gram(map.transform(shifted(points, 1e6), arena))),
                "the change");
    }

    @Test
    public void badInputIsNamed() {
        assertRefused(() -> features(0), "features");
        assertRefused(() -> features(9).draw(Kernel.linear(), COMPLEX64, 3, arena), "real");
        assertRefused(() -> features(9).draw(Kernel.of((_, _) -> 1), FLOAT64, 3, arena), "formula");
        assertRefused(
                () -> features(1).draw(Kernel.angular(), FLOAT64, 3, arena).transform(random(FLOAT32, 2, 3), arena),
                "float64");
    }
}
