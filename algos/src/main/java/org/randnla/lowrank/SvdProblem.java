package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.simd.Norms;
import org.randnla.support.RunContext;
import org.randnla.support.basis.SignRule;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.error.TruncationError;
import org.randnla.support.error.ValueErrors;
import org.randnla.support.krylov.Projection;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.Product;

/**
 * A request for a rank-k SVD, with the last steps that every method shares: the SVD of a small matrix, the truncation,
 * the signs and the error.
 *
 * @param norm the Frobenius norm of A, or NaN if A is known only by its products
 */
record SvdProblem(LinearOperator a, int rank, double norm, RunContext context) {

    /** The truncated SVD of PBV*. {@code predictedErrors} are the relative errors of its values, where known. */
    Svd fromProjection(Projection projection, IntToDoubleFunction predictedErrors, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            DenseSvd small = DenseSvd.of(projection.core(), scratch);
            return withMeasuredError(
                    truncate(projection, small, arena), projection.operator(), small.values(), predictedErrors);
        }
    }

    /** The same, given ‖A − PBV*‖. */
    Svd fromProjection(Projection projection, double error, IntToDoubleFunction predictedErrors, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            DenseSvd small = DenseSvd.of(projection.core(), scratch);
            Svd svd = truncate(projection, small, arena)
                    .withError(TruncationError.relativeTailNorms(small.values(), error)[rank]);
            return withReliableValues(svd, small.values(), error, predictedErrors);
        }
    }

    private Svd truncate(Projection projection, DenseSvd small, Arena arena) {
        Matrix u = projection.leftBasis().times(leading(small.u()), arena);
        Matrix v = projection.rightBasis().times(leading(small.v()), arena);
        return assemble(u, small, v, projection.passes());
    }

    /** The truncated SVD of QQ*A (§11.2). */
    Svd fromRange(Matrix q, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix c = a.adjoint().times(q.asReadOnly(), scratch);
            Finite.requireFiniteProduct(c);
            DenseSvd small = DenseSvd.of(c.adjoint(), scratch);
            Svd svd = assemble(
                    q.times(leading(small.u()), arena),
                    small,
                    leading(small.v()).toDense(arena),
                    1);
            return withMeasuredError(svd, new Product(List.of(q, c.adjoint())), small.values(), ValueErrors.UNKNOWN);
        }
    }

    /** From triplets that are accurate as they are. It fixes the signs in U and V themselves. */
    Svd fromTriplets(Matrix u, double[] values, Matrix v, int passes) {
        SignRule.apply(u, v);
        Svd svd = new Svd(u, values, v, Double.NaN, passes);
        double error = TruncationError.fromNorm(norm, values, rank, a.type().epsilon());
        if (!Double.isNaN(error)) {
            return svd.withError(error);
        }
        try (Scratch scratch = Scratch.open()) {
            ErrorProbes probes = new ErrorProbes(a, ErrorProbes.FOR_REPORT, context, scratch);
            return svd.withError(TruncationError.relative(probes.of(svd).likely(), Norms.of(values)));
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
        Svd svd = assemble(
                        leading(full.u()).toDense(arena),
                        full,
                        leading(full.v()).toDense(arena),
                        1)
                .withError(TruncationError.relativeTailNorms(full.values(), error)[rank]);
        return withReliableValues(svd, full.values(), 0, ValueErrors.UNKNOWN);
    }

    private Matrix leading(Matrix vectors) {
        return vectors.columnBlock(0, rank);
    }

    private Svd assemble(Matrix u, DenseSvd small, Matrix v, int passes) {
        SignRule.apply(u, v);
        return new Svd(u, Arrays.copyOf(small.values(), rank), v, Double.NaN, passes);
    }

    /** Measures the error of a truncation, and that of the whole projection, which has these singular values. */
    private Svd withMeasuredError(
            Svd svd, LinearOperator projection, double[] values, IntToDoubleFunction predictedErrors) {
        double epsilon = a.type().epsilon();
        double error = TruncationError.fromNorm(norm, values, rank, epsilon);
        if (!Double.isNaN(error)) {
            double residual =
                    ErrorEstimate.byPythagoras(norm, Norms.of(values), epsilon).bound();
            return withReliableValues(svd.withError(error), values, residual, predictedErrors);
        }
        try (Scratch scratch = Scratch.open()) {
            ErrorProbes probes = new ErrorProbes(a, ErrorProbes.FOR_REPORT, context, scratch);
            error = TruncationError.relative(probes.of(svd).likely(), Norms.of(values, 0, rank));
            return withReliableValues(
                    svd.withError(error), values, probes.of(projection).likely(), predictedErrors);
        }
    }

    private Svd withReliableValues(Svd svd, double[] values, double residual, IntToDoubleFunction predictedErrors) {
        return svd.withReliableValues(
                ValueErrors.reliableInProjection(values, rank, residual, predictedErrors), rank == 0 ? 0 : values[0]);
    }
}
