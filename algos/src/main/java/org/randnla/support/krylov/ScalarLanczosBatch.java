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
    private static final double BREAKDOWN_ROUNDINGS = 8;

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

    public boolean isComplete() {
        return matrices.stream().allMatch(LanczosTridiagonal::isComplete);
    }

    /** Steps on to this depth, or until all have broken down. */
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
                    <= BREAKDOWN_ROUNDINGS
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

    /** The most that the squares of the start vectors' components can sum to, along eigenvectors from z outwards. */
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

    /** The depth at which to look again: often at first, and then after each quarter more. */
    public int nextCheck(int limit) {
        return Math.min(limit, depth + Math.max(2, depth / 4));
    }
}
