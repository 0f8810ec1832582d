package org.randnla.examples;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.hierarchical.Compression;
import org.randnla.hierarchical.HierarchicalMatrix;

/** Laplace's equation inside a star-shaped curve, by a double layer and the trapezoidal rule. */
public final class BoundaryIntegral {
    private static final int N = 3001;

    private BoundaryIntegral() {}

    /** A point of the curve, with its velocity and acceleration. */
    private record Node(double x, double y, double dx, double dy, double ddx, double ddy) {
        static Node at(double t) {
            double r = 1 + 0.3 * Math.cos(5 * t);
            double dr = -1.5 * Math.sin(5 * t);
            double ddr = -7.5 * Math.cos(5 * t);
            double c = Math.cos(t);
            double s = Math.sin(t);
            return new Node(
                    r * c,
                    r * s,
                    dr * c - r * s,
                    dr * s + r * c,
                    (ddr - r) * c - 2 * dr * s,
                    (ddr - r) * s + 2 * dr * c);
        }

        /** The potential at (px, py) of a dipole here, with its quadrature weight. */
        double potentialAt(double px, double py) {
            return ((x - px) * dy - (y - py) * dx) / ((x - px) * (x - px) + (y - py) * (y - py)) / N;
        }

        /** The limit of that as (px, py) approaches this point along the curve. It is proportional to the curvature. */
        double diagonalLimit() {
            return (dx * ddy - dy * ddx) / (dx * dx + dy * dy) / (2 * N);
        }
    }

    /** The potential of a charge outside the curve, which is harmonic inside. */
    private static double exact(double x, double y) {
        return Math.log(Math.hypot(x - 2, y - 1));
    }

    /** A stand-in for a fast multipole method: the product, from a few rows of entries at a time. */
    private static void multiply(EntrySource entries, Matrix x, Matrix y) {
        int[] all = IntStream.range(0, N).toArray();
        try (Arena arena = Arena.ofConfined()) {
            Matrix rows = Matrix.zeros(FLOAT64, 100, N, arena);
            for (int first = 0; first < N; first += 100) {
                int count = Math.min(100, N - first);
                entries.read(Arrays.copyOfRange(all, first, first + count), all, rows.rowBlock(0, count));
                rows.rowBlock(0, count).apply(x, y.rowBlock(first, count));
            }
        }
    }

    public static void main(String[] args) {
        List<Node> curve = IntStream.range(0, N)
                .mapToObj(i -> Node.at(2 * Math.PI * i / N))
                .toList();
        EntrySource.Formula entry = (i, j) -> i == j
                ? 0.5 + curve.get(i).diagonalLimit()
                : curve.get(j).potentialAt(curve.get(i).x(), curve.get(i).y());
        EntrySource entries = EntrySource.of(entry);
        EntrySource transposed = EntrySource.of((i, j) -> entry.at(j, i));
        LinearOperator a = LinearOperator.of(
                FLOAT64, N, N, (x, y) -> multiply(entries, x, y), (x, y) -> multiply(transposed, x, y));

        try (Arena arena = Arena.ofConfined()) {
            Matrix boundary = Matrix.zeros(FLOAT64, N, 1, arena);
            for (int i = 0; i < N; i++) {
                boundary.set(i, 0, exact(curve.get(i).x(), curve.get(i).y()));
            }
            HierarchicalMatrix h = Compression.tolerance(1e-10).hbs(a, entries, arena);
            Matrix density = h.factor(arena).solve(boundary, arena);

            double potential = 0;
            for (int j = 0; j < N; j++) {
                potential += curve.get(j).potentialAt(0.2, -0.3) * density.get(j, 0);
            }
            IO.println(h + ", in " + 100 * h.storedEntries() / N / N + "% of the dense storage");
            IO.println("potential " + potential + ", error " + Math.abs(potential - exact(0.2, -0.3)));
        }
    }
}
