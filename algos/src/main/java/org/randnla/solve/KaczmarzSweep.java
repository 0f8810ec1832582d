package org.randnla.solve;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.matrix.SparseStorage;
import org.randnla.internal.random.DiscreteDistribution;
import org.randnla.internal.random.RandomStream;
import org.randnla.sketch.Embedding;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.Product;
import org.randnla.support.operator.RowScales;

/** Moves X toward the solutions of AX = B by orthogonal projections: onto rows, blocks of rows, or sketches. Rows that differ in norm are taken as if each had norm 1, which changes no solution. */
final class KaczmarzSweep {
    /** How many single rows are drawn at a time. */
    private static final int ROWS_PER_DRAW = 1 << 14;

    private static final LeastSquares LEAST_NORM =
            LeastSquares.defaults().method(LeastSquares.Method.LAPACK).tolerance(1e-4);

    private final LinearOperator a;
    private final int blockSize;
    private final RunContext context;

    /** The norms of the rows, which for an operator are estimates. */
    final double[] norms;

    /** The reciprocals of the norms, unless they are uniform. */
    private final double @Nullable [] weights;

    private int draws;

    private KaczmarzSweep(KaczmarzSweep other) {
        a = other.a;
        blockSize = other.blockSize;
        context = other.context;
        norms = other.norms;
        weights = null;
    }

    KaczmarzSweep(LinearOperator a, int blockSize, RunContext context, Scratch scratch) {
        this.a = a instanceof StoredMatrix stored ? SparseStorage.withRowAccess(stored, scratch) : a;
        this.blockSize = Math.clamp(a.rows(), 1, blockSize);
        this.context = context;
        norms = RowScales.norms(a, context);
        weights = RowScales.areUniform(norms) ? null : RowScales.weights(norms);
    }

    /** Sweeps of the rows as they stand, for a B whose light rows have errors as large as those of the others. */
    KaczmarzSweep unscaled() {
        return new KaczmarzSweep(this);
    }

    /** Projects onto about as many equations as A has rows. */
    void sweep(Matrix b, Matrix x) {
        if (blockSize == 1 && context.embedding() == null && a instanceof StoredMatrix) {
            sweepRows(b, x);
            return;
        }
        int[] order = stream().cursor().shuffle(Selection.range(0, a.rows()), a.rows());
        for (long first = 0; first < order.length; first += blockSize) {
            Checks.notInterrupted();
            try (Scratch scratch = Scratch.open()) {
                if (context.embedding() == null) {
                    int[] block =
                            Arrays.copyOfRange(order, (int) first, (int) Math.min(order.length, first + blockSize));
                    project(weightedRows(a, block, scratch), weightedRows(b, block, scratch), x, scratch);
                } else {
                    Embedding s = context.forStep(draws++).draw(a.type(), blockSize, a.rows());
                    project(s.sketchLeft(weighted(a), scratch), s.sketchLeft(weighted(b), scratch), x, scratch);
                }
            }
        }
    }

    private Matrix weightedRows(LinearOperator source, int[] block, Scratch scratch) {
        Matrix rows = Selection.rows(source, block, scratch);
        double[] factors = weights;
        if (factors != null) {
            Dense.scaleRows(Arrays.stream(block).mapToDouble(i -> factors[i]).toArray(), rows);
        }
        return rows;
    }

    private LinearOperator weighted(LinearOperator source) {
        return weights == null ? source : new Product(List.of(Operators.diagonal(a.type(), weights), source));
    }

    private static void project(Matrix equations, Matrix rhs, Matrix x, Scratch scratch) {
        Finite.requireFiniteProduct(equations);
        Blas.gemm(-1, equations, x, 1, rhs);
        Blas.add(1, LEAST_NORM.solve(equations, rhs, scratch).x(), 1, x);
    }

    private void sweepRows(Matrix b, Matrix x) {
        if (Arrays.stream(norms).allMatch(norm -> norm == 0)) {
            return;
        }
        DiscreteDistribution bySquares = DiscreteDistribution.ofSquares(
                weights == null ? norms : Arrays.stream(norms).map(Math::signum).toArray());
        RowProjections projections = new RowProjections((StoredMatrix) a, norms);
        for (long done = 0; done < a.rows(); done += ROWS_PER_DRAW) {
            Checks.notInterrupted();
            int[] rows = bySquares.draw(stream(), (int) Math.min(ROWS_PER_DRAW, a.rows() - done));
            for (int j = 0; j < x.columns(); j++) {
                projections.project(rows, b.columnBlock(j, 1), x.columnBlock(j, 1));
            }
        }
    }

    private RandomStream stream() {
        return context.stream("rows").child(draws++);
    }
}
