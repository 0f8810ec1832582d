package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.Locale;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.operator.Operators;

/** The matrix to compress, in its tree's order, with what a few probes tell of it. */
final class ProbedOperator {
    private static final int ADJOINT_PROBES = 4;

    /** Rounding alone may make the products with A and A* disagree by this multiple of ε‖A‖. */
    private static final double ROUNDING_EPSILONS = 1000;

    /** Norms are uneven if their root mean square is this multiple of their geometric mean. */
    private static final double HEAVY_RATIO = 4;

    /** They also are if it is this multiple of the least, beyond what chance makes of the least estimate. */
    private static final double LIGHT_RATIO = 16;

    final ClusterTree tree;
    final ElementType type;

    /** The Frobenius norm ‖A‖, or an estimate of it. */
    final double norm;

    /** The noise level: the Frobenius norm of a perturbation of A that would explain the errors in its products. */
    final double noise;

    /** Whether A is Hermitian as far as its products can tell, so that half of the work is not needed. */
    final boolean hermitian;

    /** Whether some rows or columns are far heavier than others. */
    final boolean seemsBadlyScaled;

    private final LinearOperator a;
    private final ErrorProbes probes;

    /** How far the products, the adjoint's products and the entries may disagree. */
    private final double allowedMismatch;

    /** Refuses an adjoint that is further from A's than the relative {@code tolerance}. */
    ProbedOperator(LinearOperator given, ClusterTree tree, double tolerance, RunContext context, Arena arena) {
        this.tree = tree;
        type = given.type();
        double known = Operators.normIfStored(given);
        a = tree.toTreeOrder(given);
        probes = new ErrorProbes(a, ErrorProbes.FOR_REPORT, context, arena);
        norm = Double.isNaN(known) ? probes.norm() : known;
        allowedMismatch = Math.max(tolerance, ROUNDING_EPSILONS * type.epsilon()) * norm;

        try (Scratch scratch = Scratch.open()) {
            int rest = ErrorProbes.FOR_REPORT - ADJOINT_PROBES;
            Matrix h = probes.probes().columnBlock(0, ADJOINT_PROBES);
            Matrix z = times(true, h, scratch);
            // H*(AG) − (A*H)*G for an independent G, each of whose entries is a sample of the difference's norm.
            Matrix difference = h.adjoint().times(probes.sample().columnBlock(ADJOINT_PROBES, rest), scratch);
            Blas.gemm(-1, z.adjoint(), probes.probes().columnBlock(ADJOINT_PROBES, rest), 1, difference);
            double mismatch = difference.frobeniusNorm() * ErrorProbes.FOR_REPORT / Math.sqrt(ADJOINT_PROBES * rest);
            requireMatch(mismatch, "the operator's adjoint does not match it");
            noise = Math.max(mismatch, type.epsilon() * norm);

            seemsBadlyScaled = hasUnevenRows(probes.sample()) || hasUnevenRows(z);

            Blas.add(-1, probes.sample().columnBlock(0, ADJOINT_PROBES), 1, z);
            hermitian = z.frobeniusNorm() * Math.sqrt((double) ErrorProbes.FOR_REPORT / ADJOINT_PROBES) <= 4 * noise;
        }
    }

    /** From a product with Gaussian probes. Rows of zeros do not count. */
    private static boolean hasUnevenRows(Matrix sample) {
        double least = Double.POSITIVE_INFINITY;
        long exponents = 0;
        int count = 0;
        for (double norm : Columns.norms(sample.transpose())) {
            if (norm > 0) {
                least = Math.min(least, norm);
                exponents += Math.getExponent(norm);
                count++;
            }
        }
        double rootMeanSquare = sample.frobeniusNorm() / Math.sqrt(count);
        return rootMeanSquare > HEAVY_RATIO * Math.pow(2, 0.5 + (double) exponents / count)
                || rootMeanSquare > LIGHT_RATIO * Math.pow(count, 1.0 / sample.columns()) * least;
    }

    private void requireMatch(double difference, String fault) {
        if (!(difference <= allowedMismatch)) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "%s: a probe shows a difference of %.2e, where the norm is %.2e",
                    fault,
                    difference,
                    norm));
        }
    }

    /** AX or A*X. */
    Matrix times(boolean adjoint, Matrix x, Arena arena) {
        Checks.notInterrupted();
        Matrix y = (adjoint ? a.adjoint() : a).times(x.asReadOnly(), arena);
        Finite.requireFiniteProduct(y);
        return y;
    }

    /** The entries at some positions in the tree's order. */
    Matrix read(EntrySource entries, int[] rows, int[] columns, Arena arena) {
        Matrix block = Matrix.zeros(type, rows.length, columns.length, arena);
        if (block.storedEntries() > 0) {
            entries.read(tree.indices(rows), tree.indices(columns), block);
            if (!Double.isFinite(block.frobeniusNorm())) {
                Finite.checkEntries("the matrix", block, tree.indices(rows), tree.indices(columns));
            }
        }
        return block;
    }

    /** Refuses entries that are not the operator's, as far as one column shows. */
    void checkEntries(EntrySource entries, RunContext context) {
        try (Scratch scratch = Scratch.open()) {
            int[] column = {context.stream("column").cursor().below(tree.size())};
            Matrix difference = read(entries, Selection.range(0, tree.size()), column, scratch);
            Blas.add(-1, Selection.columns(a, column, scratch), 1, difference);
            requireMatch(
                    difference.frobeniusNorm(),
                    "the entries do not match the operator in column " + tree.indices(column)[0]);
        }
    }

    /** The absolute Frobenius error, from probes that are independent of the samples. */
    ErrorEstimate errorOf(LinearOperator approximation) {
        return probes.of(approximation);
    }
}
