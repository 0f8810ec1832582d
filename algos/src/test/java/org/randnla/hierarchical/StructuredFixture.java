package org.randnla.hierarchical;

import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.distance;

import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Selection;
import org.randnla.testing.Fixture;

/** Matrices with rank structure. */
abstract class StructuredFixture extends Fixture {
    Matrix table(ElementType type, int n, EntrySource.Formula real, EntrySource.Formula imaginary) {
        Matrix a = Matrix.zeros(type, n, n, arena);
        EntrySource.of(real, type.isComplex() ? imaginary : (_, _) -> 0)
                .read(Selection.range(0, n), Selection.range(0, n), a);
        return a;
    }

    /** Well conditioned, and neither symmetric nor Hermitian. */
    Matrix smooth(ElementType type, int n) {
        return table(
                type,
                n,
                (i, j) -> i == j ? 2 + Math.sin(i) : (i > j ? 1 : 0.5) * Math.log(Math.abs(i - j) / (double) n) / n,
                (i, j) -> (i == j ? 1 : 0.1) / (1 + Math.abs(i - j)));
    }

    /** A diagonal, and triangles from two matrices of this rank. Its bases need twice that. */
    Matrix semiseparable(ElementType type, int n, int rank) {
        Matrix a = random(type, n, rank).times(random(type, rank, n), arena);
        Matrix upper = random(type, n, rank).times(random(type, rank, n), arena);
        for (int j = 0; j < n; j++) {
            a.block(0, j, j, 1).copyFrom(upper.block(0, j, j, 1));
            a.set(j, j, 3.0 * n);
        }
        return a;
    }

    /** The nodes of a five-armed star, with position, velocity and acceleration as x, y, x′, y′, x″, y″. */
    static double[][] star(int n) {
        double[][] nodes = new double[n][];
        for (int i = 0; i < n; i++) {
            double t = 2 * Math.PI * i / n;
            double r = 1 + 0.3 * Math.cos(5 * t);
            double r1 = -1.5 * Math.sin(5 * t);
            double r2 = -7.5 * Math.cos(5 * t);
            double c = Math.cos(t);
            double s = Math.sin(t);
            nodes[i] = new double[] {
                r * c, r * s, r1 * c - r * s, r1 * s + r * c, (r2 - r) * c - 2 * r1 * s, (r2 - r) * s + 2 * r1 * c
            };
        }
        return nodes;
    }

    /** {@code jump}·I plus Laplace's double layer on the star. Each row of the double layer sums to 1/2. */
    Matrix doubleLayer(int n, double jump) {
        double[][] nodes = star(n);
        return table(
                FLOAT64,
                n,
                (i, j) -> {
                    double[] q = nodes[j];
                    double dx = q[0] - nodes[i][0];
                    double dy = q[1] - nodes[i][1];
                    return i == j
                            ? jump + (q[2] * q[5] - q[3] * q[4]) / (q[2] * q[2] + q[3] * q[3]) / (2 * n)
                            : (dx * q[3] - dy * q[2]) / (dx * dx + dy * dy) / n;
                },
                (_, _) -> 0);
    }

    double relativeResidual(LinearOperator a, Matrix x, Matrix b) {
        return distance(b, a.times(x, arena)) / b.frobeniusNorm();
    }

    double trueError(Matrix a, HierarchicalMatrix h) {
        Matrix difference = entriesOf(h);
        Blas.add(-1, a, 1, difference);
        return difference.frobeniusNorm() == 0 ? 0 : difference.frobeniusNorm() / a.frobeniusNorm();
    }
}
