package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.Optional;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SingularMatrixException;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;

/** Chooses the factorization of a compressed matrix, and tests it with probes. */
final class Factoring {
    private static final int PROBES = 2;

    /** A backward error is harmless within so many roundings, or within this share of the error of compression. */
    private static final double ROUNDINGS = 100;

    private static final double SHARE = 0.05;

    private Factoring() {}

    static HierarchicalFactorization factor(Format a, double norm, double error, RunContext context, Arena arena) {
        int n = a.tree().size();
        try (Scratch scratch = Scratch.open()) {
            Matrix b = context.stream("right-hand sides").gaussian(a.type(), n, PROBES, scratch);
            // At the size of a row of A, so that solutions are in range whatever A's scale.
            Blas.scale(norm / Math.sqrt(n) / b.frobeniusNorm(), b);
            double harmless = Math.max(ROUNDINGS * a.type().epsilon() * norm, SHARE * error);
            Factors factors = switch (a) {
                case Hbs hbs -> new Ulv(hbs, arena);
                case Hodlr hodlr ->
                    woodburyIfStable(hodlr, b, harmless, arena)
                            .orElseGet(() -> new Ulv(nested(hodlr, harmless, context, arena), arena));
            };
            double least = leastSingularValue(factors, b);
            if (!(least > a.type().epsilon() * norm)) {
                throw singular(a.type());
            }
            LinearOperator inverse = LinearOperator.of(
                    a.type(), n, n, (x, y) -> solve(factors, false, x, y), (x, y) -> solve(factors, true, x, y));
            return new HierarchicalFactorization(a.tree().toCallersOrder(inverse), factors.determinant(), least);
        }
    }

    static SingularMatrixException singular(ElementType type) {
        return new SingularMatrixException("the matrix is singular to the precision of " + type);
    }

    private static void solve(Factors factors, boolean adjoint, Matrix b, Matrix x) {
        x.copyFrom(b);
        factors.solveInPlace(adjoint, x);
    }

    private static Optional<Factors> woodburyIfStable(Hodlr a, Matrix b, double harmless, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Factors factors = new Woodbury(a, arena);
            Matrix x = b.toDense(scratch);
            factors.solveInPlace(false, x);
            Matrix residual = b.toDense(scratch);
            a.addProduct(-1, false, x, residual);
            boolean stable = residual.frobeniusNorm() / x.frobeniusNorm() <= harmless / Math.sqrt(b.rows());
            return stable ? Optional.of(factors) : Optional.empty();
        } catch (SingularMatrixException onlyABlock) {
            return Optional.empty();
        }
    }

    /** A HODLR matrix is an HBS matrix of a higher rank. */
    private static Hbs nested(Hodlr a, double error, RunContext context, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            RunContext own = context.forStep(1);
            ProbedOperator subject = new ProbedOperator(a.operator(), a.tree().unordered(), 1, own, scratch);
            Compressor.Ranks ranks = new Compressor.Ranks(a.tree().size(), 0);
            return new HbsCompressor<>(subject, new BlockNullification(subject), ranks, own, scratch)
                    .attempt(SHARE * error, own, scratch)
                    .copy(arena);
        }
    }

    /** NaN if the solves overflow. It destroys b. */
    private static double leastSingularValue(Factors factors, Matrix b) {
        double size = b.frobeniusNorm();
        factors.solveInPlace(false, b);
        Blas.scale(size / b.frobeniusNorm(), b);
        factors.solveInPlace(true, b);
        return size / b.frobeniusNorm();
    }
}
