package org.randnla.support.leastsquares;

import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.operator.RowScales;

/**
 * The n×k matrix M = P·D⁻¹Π·[R₁₁⁻¹; 0] of a {@link FactoredSketch} of rank k, for which [T; δI]·M is nearly
 * orthonormal. P projects out the null space, so whatever is built from M has the least norm.
 */
public final class SketchPreconditioner implements Factorization {
    /** The share of a norm that is left to a part about 64 times shorter than the rest. */
    private static final double OUTWEIGHED = 1e-4;

    private final FactoredSketch sketch;
    private final RankRule rule;
    private final Matrix r;
    private final double[] diagonal;
    private final int[] pivots;
    private final double[] columnNorms;
    private final double[] inverseNorms;
    private final int rank;
    private final Matrix nullSpace;

    /** Keeps the columns that the rule finds independent. */
    public SketchPreconditioner(FactoredSketch sketch, RankRule rule, Arena arena) {
        this.sketch = sketch;
        this.rule = rule;
        r = sketch.pivoted().formR(arena);
        diagonal = sketch.pivoted().diagonal();
        pivots = sketch.pivoted().pivots();
        columnNorms = sketch.columnNorms();
        inverseNorms = Columns.reciprocals(columnNorms);
        rank = rule.rank(r, diagonal);
        double rounding = 8 * rule.type().epsilon();
        nullSpace = findNullSpace(rule.given() > 0 ? Math.min(rule.given(), rounding) : rounding, arena);
    }

    /** Pivots from a sketch need not decrease, so this looks for the last that is large. */
    private int stepsAbove(double threshold, int limit) {
        int count = limit;
        while (count > 0 && !(diagonal[count - 1] > threshold)) {
            count--;
        }
        return count;
    }

    /** An orthonormal basis of D⁻¹Π·[R₁₁⁻¹R₁₂; −I]. */
    private Matrix findNullSpace(double negligible, Arena arena) {
        int n = pivots.length;
        Matrix basis = Matrix.zeros(r.type(), n, n - rank, arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix coefficients = Matrix.zeros(r.type(), n, n - rank, scratch);
            coefficients.rowBlock(0, rank).copyFrom(r.block(0, rank, rank, n - rank));
            Blas.solveTriangularInPlace(UPPER, r.block(0, 0, rank, rank), coefficients.rowBlock(0, rank));
            for (int j = 0; j < n - rank; j++) {
                // D⁻¹ would magnify a coefficient that is only rounding error, on a column of small norm.
                for (int i = 0; i < rank; i++) {
                    if (Dense.magnitude(coefficients, i, j) <= negligible) {
                        coefficients.set(i, j, 0);
                    }
                }
                coefficients.set(rank + j, j, -1);
            }
            Selection.scatter(coefficients, pivots, basis);
            Dense.scaleRows(inverseNorms, basis);
            Columns.scale(Columns.powerOfTwoScale(Columns.norms(basis)), basis);
            // Dividing by R keeps each row accurate at its own scale, which forming Q would not.
            for (int round = 0; round < 2; round++) {
                coefficients.copyFrom(basis);
                Lapack.qrInPlace(coefficients, scratch);
                Dense.divideByUpper(basis, coefficients.rowBlock(0, n - rank));
            }
        }
        return basis;
    }

    @Override
    public int rank() {
        return rank;
    }

    @Override
    public LinearOperator preconditioner() {
        return truncatedAt(0);
    }

    @Override
    public Matrix nullSpace() {
        return nullSpace;
    }

    @Override
    public Matrix applyAdjointQ(Matrix sketched, Scratch scratch) {
        return sketch.applyAdjointQ(sketched, scratch).rowBlock(0, rank);
    }

    @Override
    public Matrix applyQ(Matrix z, Scratch scratch) {
        return sketch.applyQ(z, scratch);
    }

    int[] noiseColumns() {
        return sketch.noiseColumns();
    }

    RankRule rule() {
        return rule;
    }

    /** The diagonal of D. */
    double[] columnNorms() {
        return columnNorms;
    }

    /** The magnitudes on the diagonal of R. */
    double[] pivots() {
        return diagonal;
    }

    int[] independentColumns() {
        return Arrays.copyOf(pivots, rank);
    }

    /** ‖R₂₂‖ in the Frobenius norm, and the most that the columns of noise add to it. */
    double droppedNorm() {
        return r.block(rank, rank, r.rows() - rank, r.columns() - rank).frobeniusNorm()
                + Math.sqrt(noiseColumns().length)
                        * CentredConstants.ERROR_OF_MEAN
                        * rule.type().epsilon();
    }

    /** Whether the condition number or the scales of the columns, which heavy rows would raise, are above this. */
    public boolean mayLoseMoreThan(double loss) {
        return Arrays.stream(diagonal).anyMatch(pivot -> pivot * loss < 1) || RowScales.spread(columnNorms) > loss;
    }

    /** Whether δ makes up nearly the whole norm of some column. */
    public boolean hasColumnOutweighedBy(double damping) {
        return Arrays.stream(columnNorms).anyMatch(norm -> norm * (1 - OUTWEIGHED) < damping);
    }

    /** Whether the pivots fall abruptly, as they do between heavy rows and light ones, or to the level of noise. */
    public boolean hasGapOrDependence() {
        return rank < pivots.length || IntStream.range(0, rank).anyMatch(j -> RankRule.followsGap(diagonal, j));
    }

    /** The leading columns of M, down to the last pivot that is above a threshold. */
    public LinearOperator truncatedAt(double threshold) {
        int count = stepsAbove(threshold, rank);
        return inverseOf(r.block(0, 0, count, count), Arrays.copyOf(pivots, count), inverseNorms);
    }

    /** The M for the triangular factor of the chosen columns, each multiplied by its scale. */
    LinearOperator inverseOf(Matrix triangle, int[] chosen, double[] scales) {
        return LinearOperator.of(
                r.type(),
                pivots.length,
                chosen.length,
                (z, x) -> {
                    try (Scratch scratch = Scratch.open()) {
                        Matrix solved = z.toDense(scratch);
                        Blas.solveTriangularInPlace(UPPER, triangle, solved);
                        Selection.scatter(solved, chosen, x);
                        Dense.scaleRows(scales, x);
                        project(x);
                    }
                },
                (g, z) -> {
                    try (Scratch scratch = Scratch.open()) {
                        Matrix scaled = projected(g, scratch);
                        Dense.scaleRows(scales, scaled);
                        Selection.gather(scaled, chosen, z);
                        Blas.solveTriangularInPlace(LOWER, triangle.adjoint(), z);
                    }
                });
    }

    private void project(Matrix x) {
        try (Scratch scratch = Scratch.open()) {
            Blas.gemm(-1, nullSpace, nullSpace.adjoint().times(x, scratch), 1, x);
        }
    }

    /** (I − P)G. */
    public Matrix nullSpaceComponent(Matrix g, Scratch scratch) {
        return nullSpace.times(nullSpace.adjoint().times(g, scratch), scratch);
    }

    /** PG. */
    Matrix projected(Matrix g, Scratch scratch) {
        Matrix copy = g.toDense(scratch);
        project(copy);
        return copy;
    }

    /** D⁻¹PG. */
    public Matrix projectedAndScaled(Matrix g, Scratch scratch) {
        Matrix copy = projected(g, scratch);
        Dense.scaleRows(inverseNorms, copy);
        return copy;
    }

    /** The norms of the columns of DX, which are the unknowns of the scaled problem. */
    public double[] scaledNorms(Matrix x) {
        return weightedNorms(columnNorms, x);
    }

    /** The norms of the columns of D⁻¹B. */
    public double[] inverseScaledNorms(Matrix b) {
        return weightedNorms(inverseNorms, b);
    }

    private static double[] weightedNorms(double[] weights, Matrix x) {
        try (Scratch scratch = Scratch.open()) {
            Matrix copy = x.toDense(scratch);
            Dense.scaleRows(weights, copy);
            return Columns.norms(copy);
        }
    }

    /**
     * A close upper bound of ‖(R*R + μ²)^(−1/2)·Π*D⁻¹g‖ for one column g, in O(n²). Any split of the gradient as R*z +
     * w gives the bound ‖(z, w/μ)‖. Pivoting has graded R, so a good z solves the equations whose pivots exceed μ.
     */
    double dampedNorm(Matrix g, double mu) {
        int count = stepsAbove(mu, rank);
        int n = pivots.length;
        try (Scratch scratch = Scratch.open()) {
            Matrix scaled = g.toDense(scratch);
            Dense.scaleRows(inverseNorms, scaled);
            Matrix split = Selection.rows(scaled, pivots, scratch);
            Matrix z = split.rowBlock(0, count);
            Matrix w = split.rowBlock(count, n - count);
            Blas.solveTriangularInPlace(LOWER, r.block(0, 0, count, count).adjoint(), z);
            Blas.gemm(-1, r.block(0, count, count, n - count).adjoint(), z, 1, w);
            return Math.hypot(z.frobeniusNorm(), w.frobeniusNorm() / mu);
        }
    }
}
