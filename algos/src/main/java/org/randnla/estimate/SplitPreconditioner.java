package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.lowrank.Eigendecomposition;
import org.randnla.lowrank.Nystrom;
import org.randnla.support.RunContext;
import org.randnla.support.basis.SpectralDeflation;
import org.randnla.support.operator.CountingOperator;
import org.randnla.support.operator.Operators;

/**
 * A W for which W*AW is better conditioned than the positive definite A, and whose determinant is known: a diagonal
 * scaling D, followed by the inverse square root P of the Nyström preconditioner (§17.3). Either may be absent.
 */
final class SplitPreconditioner {
    static final SplitPreconditioner NONE = new SplitPreconditioner(null, null, new double[0]);

    /** Scaling by a diagonal that varies by a smaller factor is not worth two passes over each block. */
    private static final double MIN_DIAGONAL_RATIO = 2;

    private final double @Nullable [] scales;

    /** P multiplies these directions by the factors, and leaves the others alone. */
    private final @Nullable Matrix u;

    private final double[] factors;

    private SplitPreconditioner(double @Nullable [] scales, @Nullable Matrix u, double[] factors) {
        this.scales = scales;
        this.u = u;
        this.factors = factors;
    }

    /** Jacobi scaling, if the matrix is stored and its diagonal varies enough. */
    static SplitPreconditioner ofDiagonal(LinearOperator a) {
        if (!(a instanceof StoredMatrix stored)) {
            return NONE;
        }
        double[] diagonal = Operators.positiveDiagonal(stored);
        double largest = Arrays.stream(diagonal).max().orElse(0);
        return Arrays.stream(diagonal).allMatch(entry -> MIN_DIAGONAL_RATIO * entry > largest)
                ? NONE
                : new SplitPreconditioner(
                        Arrays.stream(diagonal)
                                .map(entry -> 1 / Math.sqrt(entry))
                                .toArray(),
                        null,
                        new double[0]);
    }

    /** This scaling, with the leading eigenvalues of the scaled matrix brought down to the last of them. */
    SplitPreconditioner withNystrom(CountingOperator a, int rank, RunContext context, Arena arena) {
        LinearOperator scaled = new SplitPreconditioner(scales, null, new double[0]).precondition(a, 0, arena);
        Eigendecomposition top = Nystrom.rank(rank)
                .oversampling(0)
                .powerSteps(1)
                .seed(context.stream("preconditioner").seed())
                .compute(scaled, arena);
        double[] ratios = SpectralDeflation.flattening(top.eigenvalues(), 0, top.u());
        return new SplitPreconditioner(
                scales, top.u(), Arrays.stream(ratios).map(Math::sqrt).toArray());
    }

    boolean isIdentity() {
        return scales == null && u == null;
    }

    /** log det A − log det W*AW. */
    double logDeterminant() {
        return -2
                * DoubleStream.concat(
                                Arrays.stream(factors), scales == null ? DoubleStream.empty() : Arrays.stream(scales))
                        .map(Math::log)
                        .sum();
    }

    /** The rounding errors of a product with W*AW, in multiples of ε times its norm. */
    double amplification() {
        return u == null ? 1 : Math.max(1, 1 / (factors[0] * factors[0] * Math.sqrt(u.rows())));
    }

    /** W*AW. Blocks of up to {@code width} columns need no fresh memory. */
    LinearOperator precondition(CountingOperator a, int width, Arena arena) {
        if (isIdentity()) {
            return a;
        }
        Matrix workspace = Matrix.zeros(a.type(), a.rows(), width, arena);
        return Operators.hermitian(a.type(), a.rows(), (x, y) -> {
            try (Scratch scratch = Scratch.open()) {
                Matrix inner = x.columns() <= width
                        ? workspace.columnBlock(0, x.columns())
                        : Matrix.zeros(a.type(), a.rows(), x.columns(), scratch);
                inner.copyFrom(x);
                applyInPlace(inner);
                a.apply(inner, y);
                applyAdjointInPlace(y);
            }
        });
    }

    void applyInPlace(Matrix x) {
        applyNystrom(x);
        applyDiagonal(x);
    }

    void applyAdjointInPlace(Matrix x) {
        applyDiagonal(x);
        applyNystrom(x);
    }

    private void applyDiagonal(Matrix x) {
        if (scales != null) {
            Dense.scaleRows(scales, x);
        }
    }

    private void applyNystrom(Matrix x) {
        if (u != null) {
            SpectralDeflation.stretchInPlace(u, factors, x);
        }
    }
}
