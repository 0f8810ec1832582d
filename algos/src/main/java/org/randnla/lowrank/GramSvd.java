package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Optional;
import java.util.stream.IntStream;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.operator.GramPasses;

/**
 * The truncated SVD of a narrow dense matrix in two passes: V from the eigenvectors of A*A, and then UΣ = AV. Forming A*A
 * leaves errors of εσ₁² in the eigenvalues, so it gives way to Lanczos or LAPACK where σₖ is far below σ₁.
 */
final class GramSvd {
    /** Down to this fraction of σ₁, a singular value keeps ten digits at least. */
    private static final double MIN_RATIO = 1e-3;

    /** Down to this fraction, AVΣ⁻¹ is orthonormal as it is. */
    private static final double ORTHONORMAL_RATIO = 0.25;

    /** The Gram matrix and the eigensolver's workspace then stay within 256 MB. */
    private static final int MAX_ORDER = 1500;

    /** The eigensolver takes as long as this multiple of n³ operations of {@code gemm}. */
    private static final double EIGENSOLVER_COST = 16;

    /** Lanczos takes about this many operations for each entry and each vector of its basis. */
    private static final double LANCZOS_COST = 24;

    /** It also has a cost that does not shrink with the matrix, in its many small SVDs. */
    private static final double LANCZOS_OVERHEAD = 5e8;

    private GramSvd() {}

    /** Whether the Gram matrix of the columns is expected to be the faster way, and the caller has not asked for a sketch. */
    static boolean suits(LinearOperator a, int rank, RunContext context) {
        if (!(a instanceof Matrix) || context.embedding() != null || a.columns() > Math.min(a.rows(), MAX_ORDER)) {
            return false;
        }
        double m = a.rows();
        double n = a.columns();
        return LanczosPlan.adaptive(a, rank).exhausts(a)
                || n * n * (m + EIGENSOLVER_COST * n) <= LANCZOS_COST * m * n * (rank + 16.0) + LANCZOS_OVERHEAD;
    }

    /** For a dense A of either shape. Nothing if this way does not suit, or has failed its test. */
    static Optional<Svd> tryCompute(LinearOperator a, int rank, RunContext context, Arena arena) {
        if (a.rows() < a.columns()) {
            return tryCompute(a.adjoint(), rank, context, arena).map(Svd::adjoint);
        }
        if (!suits(a, rank, context)) {
            return Optional.empty();
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix gram =
                    GramPasses.sum((Matrix) a, null, null, context, scratch).gram();
            double trace = IntStream.range(0, gram.rows())
                    .mapToDouble(j -> gram.getReal(j, j))
                    .sum();
            return GramPasses.isInRange(trace) && Math.sqrt(trace) <= Finite.maxSafeNorm(a.type())
                    ? fromGram(new SvdProblem(a, rank, Math.sqrt(trace), context), gram, arena)
                    : Optional.empty();
        }
    }

    /** From the upper triangle of A*A in double precision, which is overwritten. Nothing if σₖ is too small for it. */
    static Optional<Svd> fromGram(SvdProblem problem, Matrix gram, Arena arena) {
        LinearOperator a = problem.a();
        int[] leading =
                IntStream.range(0, problem.rank()).map(j -> gram.rows() - 1 - j).toArray();
        try (Scratch scratch = Scratch.open()) {
            Dense.mirrorUpper(gram);
            DenseEigen eigen = DenseEigen.of(gram, scratch);
            problem.context().advance(0);
            double[] values = IntStream.of(leading)
                    .mapToDouble(j -> Math.sqrt(eigen.values()[j]))
                    .map(value -> a.type().isSingle() ? (double) (float) value : value)
                    .toArray();
            double ratio = values[values.length - 1] / values[0];
            if (!(ratio >= MIN_RATIO && values[0] > 1 / Finite.maxSafeNorm(a.type()) / MIN_RATIO)) {
                return Optional.empty();
            }
            Matrix v = Selection.columns(eigen.vectors(), leading, scratch).convert(a.type(), scratch);
            Matrix w = v.toDense(scratch);
            Columns.scale(Columns.reciprocals(values), w);
            if (ratio >= ORTHONORMAL_RATIO) {
                return Optional.of(problem.fromTriplets(a.times(w, arena), values, v.toDense(arena), 2));
            }
            // Rayleigh–Ritz: AV = QR, and the SVD of R restores what the squares have lost.
            Matrix q = a.times(w, scratch);
            Matrix r = Matrix.zeros(a.type(), values.length, /* columns= */ values.length, scratch);
            new Orthonormalizer(problem.context()).orthonormalize(q.columnBlock(0, 0), q, r);
            Columns.scale(values, r);
            DenseSvd small = DenseSvd.of(r, scratch);
            return Optional.of(
                    problem.fromTriplets(q.times(small.u(), arena), small.values(), v.times(small.v(), arena), 2));
        }
    }
}
