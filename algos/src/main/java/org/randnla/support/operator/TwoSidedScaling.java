package org.randnla.support.operator;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;

/**
 * Diagonal matrices R and C of powers of two, such that the rows and columns of RAC have like norms. It is found from
 * products with a square A.
 */
public final class TwoSidedScaling {
    /** R = C = I. */
    public static final TwoSidedScaling NONE = new TwoSidedScaling(new double[0], new double[0], false);

    /** Norms within this ratio are left alone. It exceeds what chance gives their estimates. */
    private static final double MAX_SPREAD = 32;

    /** A norm within this power of two of the median takes no part in the choice of a side. */
    private static final double TYPICAL_BITS = 3;

    private static final int MAX_SWEEPS = 16;

    private final double[] rows;
    private final double[] columns;
    private final boolean forPenalties;

    private TwoSidedScaling(double[] rows, double[] columns, boolean forPenalties) {
        this.rows = rows;
        this.columns = columns;
        this.forPenalties = forPenalties;
    }

    /**
     * Scales the rows alone if that is enough, since an error in C⁻¹x is then one in x. Otherwise R = C if A's rows and
     * columns have the same norms, as when it is Hermitian.
     */
    public static TwoSidedScaling of(LinearOperator a, RunContext context) {
        double[] rowNorms = RowScales.norms(a, context);
        double[] columnNorms = RowScales.norms(a.adjoint(), context);
        if (areAlike(rowNorms) && areAlike(columnNorms)) {
            return NONE;
        }
        boolean symmetric = IntStream.range(0, a.rows())
                .allMatch(i -> Math.abs(rowNorms[i] - columnNorms[i]) <= rowNorms[i] / MAX_SPREAD);
        if (symmetric) {
            return symmetric(a, rowNorms, context);
        }
        TwoSidedScaling alternated = columnsComeFirst(rowNorms, columnNorms)
                ? alternating(a.adjoint(), columnNorms, context).adjoint()
                : alternating(a, rowNorms, context);
        if (RowScales.spread(alternated.rows) == 1 || RowScales.spread(alternated.columns) == 1) {
            return alternated;
        }
        // On a band matrix that iteration is slow, and stops far from the best scaling.
        TwoSidedScaling equal = ruiz(a, context);
        return equal.logVolume(a, context) > alternated.logVolume(a, context) ? equal : alternated;
    }

    /** log(|det RAC|/‖RAC‖ⁿ) up to a constant, which the best scaling maximizes. */
    private double logVolume(LinearOperator a, RunContext context) {
        double norm = Arrays.stream(RowScales.norms(scaled(a), context)).reduce(0, Math::hypot);
        return logDeterminant() - a.rows() * Math.log(norm);
    }

    private static TwoSidedScaling symmetric(LinearOperator a, double[] norms, RunContext context) {
        if (areAlike(RowScales.norms(byRoots(a, norms).scaled(a), context))) {
            TwoSidedScaling rowsAlone = new TwoSidedScaling(divide(ones(a), norms, a), ones(a), true);
            if (areAlike(RowScales.norms(rowsAlone.scaled(a).adjoint(), context))) {
                return rowsAlone;
            }
        }
        return ruiz(a, context);
    }

    private static TwoSidedScaling ruiz(LinearOperator a, RunContext context) {
        // The product hides A's entries, since the diagonal of an indefinite matrix says nothing of its rows.
        return byRoots(a, RowScales.diagonal(new Product(List.of(a)), 0, context));
    }

    private static TwoSidedScaling byRoots(LinearOperator a, double[] scales) {
        double[] factors = divide(ones(a), Arrays.stream(scales).map(Math::sqrt).toArray(), a);
        return new TwoSidedScaling(factors, factors, false);
    }

    /** Sinkhorn's iteration, which starts with the rows. */
    private static TwoSidedScaling alternating(LinearOperator a, double[] rowNorms, RunContext context) {
        double[] rows = divide(ones(a), rowNorms, a);
        double[] columns = ones(a);
        for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
            LinearOperator scaled = new TwoSidedScaling(rows, columns, false).scaled(a);
            boolean byColumns = sweep % 2 == 0;
            double[] norms = RowScales.norms(byColumns ? scaled.adjoint() : scaled, context);
            if (areAlike(norms)) {
                break;
            }
            columns = byColumns ? divide(columns, norms, a) : columns;
            rows = byColumns ? rows : divide(rows, norms, a);
        }
        return new TwoSidedScaling(rows, columns, false);
    }

    /**
     * Whether Hadamard's bound on |det A| is clearly less by columns than by rows. Scaling the rows for a heavy column
     * would make all that meet it nearly parallel.
     */
    private static boolean columnsComeFirst(double[] rowNorms, double[] columnNorms) {
        double typical = Math.min(median(rowNorms), median(columnNorms));
        double[] byRows = outlyingBits(rowNorms, typical);
        double[] byColumns = outlyingBits(columnNorms, typical);
        double chance = TYPICAL_BITS * Math.sqrt(1.0 + byRows.length + byColumns.length);
        return Arrays.stream(byColumns).sum() < Arrays.stream(byRows).sum() - chance;
    }

    private static double[] outlyingBits(double[] norms, double typical) {
        return Arrays.stream(norms)
                .filter(norm -> norm > 0)
                .map(norm -> (Math.log(norm) - Math.log(typical)) / Math.log(2))
                .filter(bits -> Math.abs(bits) > TYPICAL_BITS)
                .toArray();
    }

    private static double median(double[] norms) {
        double[] sorted = Arrays.stream(norms).filter(norm -> norm > 0).sorted().toArray();
        return sorted.length == 0 ? 1 : sorted[sorted.length / 2];
    }

    private static boolean areAlike(double[] norms) {
        return RowScales.spread(norms) <= MAX_SPREAD;
    }

    private static double[] ones(LinearOperator a) {
        double[] ones = new double[a.rows()];
        Arrays.fill(ones, 1);
        return ones;
    }

    /** The quotients as powers of two, within the range of A's type. */
    private static double[] divide(double[] factors, double[] norms, LinearOperator a) {
        double limit = a.type().isSingle() ? 0x1p110 : 0x1p1000;
        return IntStream.range(0, factors.length)
                .mapToDouble(i -> Math.clamp(factors[i] * Columns.powerOfTwoScale(norms[i]), 1 / limit, limit))
                .toArray();
    }

    /** The scaling of A*. */
    public TwoSidedScaling adjoint() {
        return new TwoSidedScaling(/* rows= */ columns, /* columns= */ rows, forPenalties);
    }

    public boolean isIdentity() {
        return rows.length == 0;
    }

    /** Whether A's heavy rows are as heavy as its columns, but only on the diagonal, so that C = I. */
    public boolean isForPenalties() {
        return forPenalties;
    }

    /** The ratio of the largest entry of R to the least. */
    public double rowSpread() {
        return RowScales.spread(rows);
    }

    /** RAC. */
    public LinearOperator scaled(LinearOperator a) {
        return between(rows, a, columns);
    }

    /** A, given RAC. */
    public LinearOperator unscaled(LinearOperator scaled) {
        return between(Columns.reciprocals(rows), scaled, Columns.reciprocals(columns));
    }

    /** A⁻¹, given (RAC)⁻¹. */
    public LinearOperator unscaledInverse(LinearOperator inverse) {
        return between(columns, inverse, rows);
    }

    /** C⁻¹MC, which is the map M of solutions in the scaled unknowns. */
    public LinearOperator inScaledUnknowns(LinearOperator map) {
        return between(Columns.reciprocals(columns), map, columns);
    }

    /** Overwrites Y with CY. */
    public void toUnknowns(Matrix y) {
        Dense.scaleRows(columns, y);
    }

    /** Overwrites X with C⁻¹X. */
    public void toScaledUnknowns(Matrix x) {
        Dense.scaleRows(Columns.reciprocals(columns), x);
    }

    /** The factors of R at these indices. */
    public double[] rowFactors(int[] indices) {
        return Arrays.stream(indices).mapToDouble(i -> rows[i]).toArray();
    }

    /** The factors of C at these indices. */
    public double[] columnFactors(int[] indices) {
        return Arrays.stream(indices).mapToDouble(j -> columns[j]).toArray();
    }

    /** log det RC. */
    public double logDeterminant() {
        return IntStream.range(0, rows.length)
                .mapToDouble(i -> Math.log(rows[i]) + Math.log(columns[i]))
                .sum();
    }

    private LinearOperator between(double[] left, LinearOperator a, double[] right) {
        return isIdentity()
                ? a
                : new Product(List.of(Operators.diagonal(a.type(), left), a, Operators.diagonal(a.type(), right)));
    }
}
