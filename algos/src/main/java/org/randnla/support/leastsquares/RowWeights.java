package org.randnla.support.leastsquares;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.Product;
import org.randnla.support.operator.RowScales;

/**
 * Finds heavy rows, and the weights that make all rows alike. The size of a row is its largest entry once the columns
 * are scaled as by Curtis and Reid, by geometric means, which a few heavy rows do not dominate as they do the norms.
 */
public final class RowWeights {
    /** The size of a row of zeros. Other sizes are binary exponents. */
    public static final int ZERO = Integer.MIN_VALUE;

    /** Rows count as alike if their norms are within this ratio. */
    static final double MAX_SPREAD = 64;

    private static final int SAMPLED_ROWS = 32;

    /** Each round is two passes, which for an operator are products with all the unit vectors. */
    private static final int MAX_ROUNDS = 20;

    private static final int MAX_OPERATOR_ROUNDS = 3;

    /** Receives the binary exponent of an entry that is not zero. */
    @FunctionalInterface
    public interface ExponentVisitor {
        void visit(int row, int column, int exponent);
    }

    private RowWeights() {}

    /**
     * Whether the rows of T may differ enough to cost accuracy. It reads nothing if T is well conditioned and its
     * columns are alike; otherwise a sample of rows, and if the pivots suggest it or T is small, one product.
     */
    static boolean mayMatter(
            LinearOperator t, SketchPreconditioner m, double loss, boolean sketched, RunContext context) {
        if (!m.mayLoseMoreThan(loss)) {
            return false;
        }
        if (hasLightEntries(t, m.columnNorms(), loss)) {
            return true;
        }
        if (sketched && !m.hasGapOrDependence()) {
            return false;
        }
        LinearOperator scaling = Operators.diagonal(t.type(), Columns.reciprocals(m.columnNorms()));
        return RowScales.spread(RowScales.norms(new Product(List.of(t, scaling)), context)) > MAX_SPREAD;
    }

    /** Whether a few heavy rows may make up the norms of some columns, in a T that is well conditioned once those are scaled. */
    public static boolean mayDominateColumns(LinearOperator t, double[] columnNorms) {
        double loss = FactoredSystem.tolerableLoss(t.type());
        return RowScales.spread(columnNorms) > loss && hasLightEntries(t, columnNorms, loss);
    }

    /** A sample of row indices. Multiples of the golden ratio are spread evenly, and follow no period of the rows. */
    public static int[] spreadRows(int count, int rows) {
        return IntStream.range(0, count)
                .map(i -> count == rows ? i : (int) (i * (Math.sqrt(5) + 1) / 2 % 1 * rows))
                .toArray();
    }

    /** Whether, in some column, a quarter of the sampled nonzeros are far below the root mean square. */
    private static boolean hasLightEntries(LinearOperator t, double[] columnNorms, double loss) {
        int count = Math.min(SAMPLED_ROWS, t.rows());
        int[] rows = spreadRows(count, t.rows());
        double least = Arrays.stream(columnNorms).min().orElse(0);
        try (Scratch scratch = Scratch.open()) {
            Matrix sample = Selection.rows(t instanceof DoublePrecision large ? large.entries() : t, rows, scratch);
            for (int j = 0; j < t.columns(); j++) {
                int nonzeros = 0;
                int light = 0;
                for (int i = 0; i < count; i++) {
                    double magnitude = Dense.magnitude(sample, i, j);
                    nonzeros += magnitude > 0 ? 1 : 0;
                    light += magnitude > 0 && 2 * MAX_SPREAD * Math.sqrt(t.rows()) * magnitude < columnNorms[j] ? 1 : 0;
                }
                if (nonzeros == 0 ? columnNorms[j] > loss * least : 4 * light >= nonzeros) {
                    return true;
                }
            }
            return false;
        }
    }

    /** Powers of two, of which the largest is 1. A row that is only rounding error in this type gets 0. */
    static double[] of(LinearOperator t, ElementType type) {
        int[] sizes = sizes(t, columnExponents(t));
        int[] sorted =
                Arrays.stream(sizes).filter(size -> size != ZERO).sorted().toArray();
        if (sorted.length == 0) {
            return new double[sizes.length];
        }
        long[] counts = new long[sorted[sorted.length - 1] - sorted[0] + 1];
        Arrays.stream(sorted).forEach(size -> counts[size - sorted[0]]++);
        int lightest = sorted[0] + lightestRealSize(counts, type);
        return Arrays.stream(sizes)
                .mapToDouble(size -> size < lightest ? 0 : Math.scalb(1.0, lightest - size))
                .toArray();
    }

    /**
     * The least size of a row that is not rounding error, given the number of rows of each size. A row that should be
     * zero, as a constant one after centring, is about ε times the others. Such rows are recognized if they are under a
     * quarter of all, and further below the others than those are apart.
     */
    public static int lightestRealSize(long[] counts, ElementType type) {
        int[] present = IntStream.range(0, counts.length)
                .filter(size -> counts[size] > 0)
                .toArray();
        int heaviest = present[present.length - 1];
        int roundoff = heaviest + Math.getExponent(16 * type.epsilon());
        long total = Arrays.stream(counts).sum();
        long below = 0;
        for (int i = 0; present[i] <= roundoff; i++) {
            below += counts[present[i]];
            if (4 * below < total && present[i + 1] - present[i] > heaviest - present[i + 1]) {
                return present[i + 1];
            }
        }
        return present[0];
    }

    /** The size of each row, for columns of these scales. */
    public static int[] sizes(LinearOperator t, double[] columnExponents) {
        int[] sizes = new int[t.rows()];
        Arrays.fill(sizes, ZERO);
        forEachExponent(
                t, (i, j, exponent) -> sizes[i] = Math.max(sizes[i], (int) Math.round(exponent - columnExponents[j])));
        return sizes;
    }

    /** The γ of the fit log₂|tᵢⱼ| ≈ ρᵢ + γⱼ, by alternating means. Without zeros, one round is exact. */
    private static double[] columnExponents(LinearOperator t) {
        boolean stored = t instanceof SparseMatrix || t instanceof Matrix || t instanceof DoublePrecision;
        double[] columns = new double[t.columns()];
        for (int round = 0; round < (stored ? MAX_ROUNDS : MAX_OPERATOR_ROUNDS); round++) {
            double[] rows = rowExponents(t, columns);
            double[] changes = new double[columns.length];
            int[] counts = new int[columns.length];
            forEachExponent(t, (i, j, exponent) -> {
                changes[j] += exponent - rows[i] - columns[j];
                counts[j]++;
            });
            Arrays.setAll(changes, j -> changes[j] / Math.max(1, counts[j]));
            Arrays.setAll(columns, j -> columns[j] + changes[j]);
            if (Arrays.stream(counts).allMatch(count -> count == t.rows())
                    || Arrays.stream(changes).allMatch(change -> Math.abs(change) < 0.5)) {
                break;
            }
        }
        return columns;
    }

    /** The best ρ for a given γ, with NaN for a row of zeros. */
    public static double[] rowExponents(LinearOperator t, double[] columnExponents) {
        double[] means = new double[t.rows()];
        int[] counts = new int[t.rows()];
        forEachExponent(t, (i, j, exponent) -> {
            means[i] += exponent - columnExponents[j];
            counts[i]++;
        });
        Arrays.setAll(means, i -> means[i] / counts[i]);
        return means;
    }

    /** Entries that have underflowed count as zeros. */
    public static void forEachExponent(LinearOperator t, ExponentVisitor visitor) {
        double least = t.type().isSingle() || t instanceof DoublePrecision ? Float.MIN_NORMAL : Double.MIN_NORMAL;
        SparseMatrix.EntryVisitor entries = (i, j, real, imaginary) -> {
            double magnitude = Math.max(Math.abs(real), Math.abs(imaginary));
            if (magnitude >= least) {
                visitor.visit(i, j, Math.getExponent(magnitude));
            }
        };
        if (t instanceof SparseMatrix sparse) {
            sparse.forEach(entries);
            return;
        }
        DoublePrecision.forEachBlock(t, (block, first) -> {
            for (int j = 0; j < block.columns(); j++) {
                for (int i = 0; i < block.rows(); i++) {
                    entries.visit(i, first + j, block.getReal(i, j), block.getImaginary(i, j));
                }
            }
        });
    }
}
