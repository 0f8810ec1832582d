package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;

/**
 * Independent Lanczos recurrences, one from each column, that share their products. They keep three vectors each:
 * quadrature stays accurate when orthogonality is lost, and only converges later.
 */
public final class ScalarLanczosBatch {
    /** A β below this multiple of ε‖T‖ is a breakdown: the Krylov space is invariant. */
    private static final double BREAKDOWN_EPSILONS = 8;

    private final LinearOperator a;
    private final double[] lengths;
    private final List<LanczosTridiagonal> matrices;
    private Matrix previous;
    private Matrix current;
    private Matrix next;
    private int depth;

    public ScalarLanczosBatch(LinearOperator a, Matrix start, Arena arena) {
        this.a = a;
        lengths = Columns.norms(start);
        matrices =
                Stream.generate(LanczosTridiagonal::new).limit(start.columns()).toList();
        previous = Matrix.zeros(a.type(), a.rows(), start.columns(), arena);
        next = Matrix.zeros(a.type(), a.rows(), start.columns(), arena);
        current = start.toDense(arena);
        normalize(current, lengths);
    }

    public int count() {
        return lengths.length;
    }

    /** The steps taken, each of which is one block product. */
    public int depth() {
        return depth;
    }

    /** The norm of a start vector. */
    public double length(int j) {
        return lengths[j];
    }

    public LanczosTridiagonal matrix(int j) {
        return matrices.get(j);
    }

    /** The Lanczos vectors that the next step multiplies. They are zero after a breakdown. */
    public Matrix vectors() {
        return current;
    }

    /** Whether every recurrence has broken down. */
    public boolean isComplete() {
        return matrices.stream().allMatch(LanczosTridiagonal::isComplete);
    }

    /** Iterates to this depth, or until all have broken down. */
    public void advanceTo(int target) {
        while (depth < target && !isComplete()) {
            step();
        }
    }

    private void step() {
        a.apply(current, next);
        if (depth > 0) {
            Columns.combine(j -> matrix(j).isComplete() ? 0 : -matrix(j).beta(depth - 1), previous, _ -> 1, next);
        }
        double[] alpha = Columns.dots(current, next);
        Columns.combine(j -> -alpha[j], current, _ -> 1, next);
        double[] beta = Columns.norms(next);
        for (int j = 0; j < count(); j++) {
            if (beta[j]
                    <= BREAKDOWN_EPSILONS
                            * a.type().epsilon()
                            * Math.max(Math.abs(alpha[j]), matrix(j).norm())) {
                beta[j] = 0;
            }
            if (!matrix(j).isComplete()) {
                matrix(j).append(alpha[j], beta[j]);
            }
        }
        normalize(next, beta);
        Matrix free = previous;
        previous = current;
        current = next;
        next = free;
        depth++;
    }

    private static void normalize(Matrix block, double[] norms) {
        Columns.scale(
                Arrays.stream(norms)
                        .map(norm -> norm < Double.MIN_NORMAL ? 0 : 1 / norm)
                        .toArray(),
                block);
    }

    /**
     * For a z outside the Ritz values: a bound on the sum of the squared components of the start vectors along all
     * eigenvectors whose eigenvalues lie from z outwards.
     */
    public double massBeyond(double z) {
        return IntStream.range(0, count())
                .mapToDouble(j -> lengths[j] * lengths[j] * matrix(j).massBeyond(z))
                .sum();
    }

    /** The largest Ritz value for the sign 1, and the least for −1. */
    public double extreme(int sign) {
        return sign
                * matrices.stream()
                        .mapToDouble(t -> sign * t.extreme(sign))
                        .max()
                        .orElseThrow();
    }

    /** The depth of the next convergence test: a quarter more than now, and at least two more, up to the limit. */
    public int nextCheck(int limit) {
        return Math.min(limit, depth + Math.max(2, depth / 4));
    }
}
