package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.Optional;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SingularMatrixException;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;

/** Chooses the factorization of a compressed matrix, and tests it with probes. */
final class FactorizationChoice {
    private static final int PROBES = 2;

    /** A backward error is acceptable if it is within this multiple of ε‖A‖. */
    private static final double STABLE_EPSILONS = 100;

    /** It is also acceptable within this fraction of the error of compression. */
    private static final double ERROR_FRACTION = 0.05;

    private FactorizationChoice() {}

    static HierarchicalFactorization factor(
            CompressedMatrix a, double norm, double error, RunContext context, Arena arena) {
        int n = a.tree().size();
        try (Scratch scratch = Scratch.open()) {
            Matrix b = context.stream("right-hand sides").gaussian(a.type(), n, PROBES, scratch);
            // Scaled to the norm of a typical row of A, so that solutions neither overflow nor underflow.
            Blas.scale(norm / Math.sqrt(n) / b.frobeniusNorm(), b);
            double allowedBackwardError = Math.max(STABLE_EPSILONS * a.type().epsilon() * norm, ERROR_FRACTION * error);
            DirectSolver solver = switch (a) {
                case Hbs hbs -> new Ulv(hbs, arena);
                case Hodlr hodlr ->
                    woodburyIfStable(hodlr, b, allowedBackwardError, arena)
                            .orElseGet(() -> new Ulv(toHbs(hodlr, allowedBackwardError, context, arena), arena));
            };
            LinearOperator inverse = LinearOperator.of(
                    a.type(), n, n, (x, y) -> solve(solver, false, x, y), (x, y) -> solve(solver, true, x, y));
            double sigmaMin = leastSingularValue(inverse, b);
            if (!(sigmaMin > a.type().epsilon() * norm)) {
                throw singular(a.type(), sigmaMin > 0 ? sigmaMin / norm : 0);
            }
            LogDeterminant determinant = solver.determinant();
            return new HierarchicalFactorization(
                    a.tree().toCallersOrder(inverse), determinant.logarithm(), determinant.phase(), sigmaMin);
        }
    }

    /** For a least singular value that is this fraction of the norm. */
    static SingularMatrixException singular(ElementType type, double fraction) {
        return new SingularMatrixException(String.format(
                Locale.ROOT,
                "the matrix is singular to the precision of %s: as compressed, its least singular value is about %.2e of"
                        + " its norm, and must exceed %.2e; %sadd a multiple of the identity",
                type,
                fraction,
                type.epsilon(),
                type.isSingle() ? "use double precision, or " : ""));
    }

    private static void solve(DirectSolver solver, boolean adjoint, Matrix b, Matrix x) {
        x.copyFrom(b);
        solver.solveInPlace(adjoint, x);
    }

    private static Optional<DirectSolver> woodburyIfStable(
            Hodlr a, Matrix b, double allowedBackwardError, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            DirectSolver solver = new Woodbury(a, arena);
            Matrix x = b.toDense(scratch);
            solver.solveInPlace(false, x);
            Matrix residual = b.toDense(scratch);
            a.addProduct(-1, false, x, residual);
            boolean stable = residual.frobeniusNorm() / x.frobeniusNorm() <= allowedBackwardError / Math.sqrt(b.rows());
            return stable ? Optional.of(solver) : Optional.empty();
        } catch (SingularMatrixException singularDiagonalBlock) {
            return Optional.empty();
        }
    }

    /** A HODLR matrix is an HBS matrix of a higher rank. */
    private static Hbs toHbs(Hodlr a, double error, RunContext context, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            RunContext stepContext = context.forStep(1);
            ProbedOperator probed = new ProbedOperator(a.operator(), a.tree().unordered(), 1, stepContext, scratch);
            Compressor.Ranks ranks = new Compressor.Ranks(a.tree().size(), 0);
            return new HbsCompressor<>(probed, new BlockNullification(probed), ranks, stepContext, scratch)
                    .attempt(ERROR_FRACTION * error, stepContext, scratch)
                    .copy(arena);
        }
    }

    /** An upper bound from one step of inverse iteration, or NaN if the solves overflow. */
    static double leastSingularValue(LinearOperator inverse, Matrix b) {
        try (Scratch scratch = Scratch.open()) {
            double size = b.frobeniusNorm();
            Matrix x = inverse.times(b, scratch);
            Blas.scale(size / x.frobeniusNorm(), x);
            return size / inverse.adjoint().times(x, scratch).frobeniusNorm();
        }
    }
}
