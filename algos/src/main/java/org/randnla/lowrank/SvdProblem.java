package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.simd.Norms;
import org.randnla.support.RunContext;
import org.randnla.support.basis.SignRule;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.error.TruncationError;
import org.randnla.support.krylov.Projection;
import org.randnla.support.operator.Operators;

/**
 * A request for a rank-k SVD, with the last steps that every method shares: the SVD of a small matrix, the truncation,
 * the signs and the error.
 *
 * @param norm the Frobenius norm of A, or NaN if A is known only by its products
 */
record SvdProblem(LinearOperator a, int rank, double norm, RunContext context) {

    /** The truncated SVD of PBV*. */
    Svd fromProjection(Projection projection, Arena arena) {
        return withMeasuredError(fromProjection(projection, Double.NaN, arena));
    }

    /** The same, given ‖A − PBV*‖. */
    Svd fromProjection(Projection projection, double error, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            DenseSvd small = DenseSvd.of(projection.core(), scratch);
            Matrix u = projection.leftBasis().times(leading(small.u()), arena);
            Matrix v = projection.rightBasis().times(leading(small.v()), arena);
            return assemble(u, small, v, projection.passes())
                    .withError(TruncationError.relativeTailNorms(small.values(), error)[rank]);
        }
    }

    /** The truncated SVD of QQ*A (§11.2). */
    Svd fromRange(Matrix q, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix c = a.adjoint().times(q.asReadOnly(), scratch);
            Finite.requireFiniteProduct(c);
            DenseSvd small = DenseSvd.of(c.adjoint(), scratch);
            return withMeasuredError(assemble(
                    q.times(leading(small.u()), arena),
                    small,
                    leading(small.v()).toDense(arena),
                    1));
        }
    }

    /** The truncated SVD of all of A, for a matrix that is hardly larger than the bases would be. */
    Svd byFullSvd(Arena arena) {
        DenseSvd.checkSize(a.type(), a.rows(), a.columns());
        try (Scratch scratch = Scratch.open()) {
            return fromFullSvd(DenseSvd.of(Operators.entriesOf(a, scratch), scratch), 0, arena);
        }
    }

    /** The same from LAPACK's SVD, given the norm of its rounding errors. */
    Svd fromFullSvd(DenseSvd full, double error, Arena arena) {
        return assemble(
                        leading(full.u()).toDense(arena),
                        full,
                        leading(full.v()).toDense(arena),
                        1)
                .withError(TruncationError.relativeTailNorms(full.values(), error)[rank]);
    }

    private Matrix leading(Matrix vectors) {
        return vectors.columnBlock(0, rank);
    }

    private Svd assemble(Matrix u, DenseSvd small, Matrix v, int passes) {
        SignRule.apply(u, v);
        return new Svd(u, Arrays.copyOf(small.values(), rank), v, Double.NaN, passes);
    }

    private Svd withMeasuredError(Svd svd) {
        double[] values = svd.singularValues();
        double error = TruncationError.fromNorm(norm, values, rank, a.type().epsilon());
        if (Double.isNaN(error)) {
            try (Scratch scratch = Scratch.open()) {
                double sampled = new ErrorProbes(a, ErrorProbes.FOR_REPORT, context, scratch)
                        .of(svd)
                        .likely();
                error = TruncationError.relative(sampled, Norms.of(values, 0, rank));
            }
        }
        return svd.withError(error);
    }
}
