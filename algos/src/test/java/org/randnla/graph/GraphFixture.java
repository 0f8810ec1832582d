package org.randnla.graph;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.StoredMatrix;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.matrix.Columns;
import org.randnla.testing.Fixture;

/** Graphs to test on, and dense oracles. */
abstract class GraphFixture extends Fixture {
    Graph graph(int vertices, Consumer<GraphBuilder> edges) {
        try (GraphBuilder builder = Graph.builder(vertices)) {
            edges.accept(builder);
            return builder.build(arena);
        }
    }

    Graph path(int n) {
        return graph(n, builder -> IntStream.range(1, n).forEach(v -> builder.add(v - 1, v)));
    }

    /** With weights log-uniform over some decades, and the vertices numbered through {@code names}. */
    Graph grid(int side, int dimensions, double decades, IntUnaryOperator names) {
        int n = (int) Math.pow(side, dimensions);
        return graph(n, builder -> {
            for (int v = 0; v < n; v++) {
                for (int step = 1; step < n; step *= side) {
                    if (v / step % side + 1 < side) {
                        builder.add(
                                names.applyAsInt(v),
                                names.applyAsInt(v + step),
                                Math.pow(10, decades * random.nextDouble()));
                    }
                }
            }
        });
    }

    Graph randomGraph(int n, int edges, double decades) {
        return graph(
                n,
                builder -> IntStream.range(0, edges)
                        .forEach(_ -> builder.add(
                                random.nextInt(n), random.nextInt(n), Math.pow(10, decades * random.nextDouble()))));
    }

    /** V·f(Λ)·V* over the eigenvalues that are not zero. */
    Matrix function(StoredMatrix a, DoubleUnaryOperator f) {
        DenseEigen eig = DenseEigen.of(a.toDense(arena), arena);
        double noise = 1e-12 * a.frobeniusNorm();
        Matrix scaled = eig.vectors().toDense(arena);
        Columns.scale(
                Arrays.stream(eig.values())
                        .map(value -> value > noise ? f.applyAsDouble(value) : 0)
                        .toArray(),
                scaled);
        return scaled.times(eig.vectors().adjoint(), arena);
    }

    Matrix column(double... values) {
        return Matrix.copyOf(values, FLOAT64, values.length, 1, Order.COLUMN_MAJOR, arena);
    }

    Matrix dense(double[]... rows) {
        return Matrix.copyOf(rows, arena);
    }
}
