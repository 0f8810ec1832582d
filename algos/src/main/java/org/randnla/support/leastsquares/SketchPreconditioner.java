package org.randnla.support.leastsquares;

import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;

/**
 * The n×k matrix M = P·D⁻¹Π·[R₁₁⁻¹; 0] of a {@link FactoredSketch} of rank k, for which [T; δI]·M is nearly
 * orthonormal. P projects out the null space, so whatever is built from M has the least norm.
 */
public final class SketchPreconditioner {
    private final Matrix r;
    private final double[] diagonal;
    private final int[] pivots;
    private final double[] columnNorms;
    private final double[] inverseNorms;
    private final int rank;
    private final Matrix nullSpace;

    /** Keeps the columns that are further than {@code tolerance} from the span of those before them. */
    public SketchPreconditioner(FactoredSketch sketch, double tolerance, Arena arena) {
        r = sketch.pivoted().formR(arena);
        diagonal = sketch.pivoted().diagonal();
        pivots = sketch.pivoted().pivots();
        columnNorms = sketch.columnNorms();
        inverseNorms = Columns.reciprocals(columnNorms);
        rank = stepsAbove(tolerance, diagonal.length);
        nullSpace = nullSpace(tolerance, arena);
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
    private Matrix nullSpace(double tolerance, Arena arena) {
        int n = pivots.length;
        Matrix basis = Matrix.zeros(r.type(), n, n - rank, arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix coefficients = Matrix.zeros(r.type(), n, n - rank, scratch);
            coefficients.rowBlock(0, rank).copyFrom(r.block(0, rank, rank, n - rank));
            Blas.solveTriangularInPlace(UPPER, r.block(0, 0, rank, rank), coefficients.rowBlock(0, rank));
            for (int j = 0; j < n - rank; j++) {
                // D⁻¹ would magnify a coefficient that is only rounding error, on a column of small norm.
                for (int i = 0; i < rank; i++) {
                    if (Dense.magnitude(coefficients, i, j)
                            <= Math.min(tolerance, 8 * r.type().epsilon())) {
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

    public int rank() {
        return rank;
    }

    /** M. */
    public LinearOperator operator() {
        return truncatedAt(0);
    }

    /** The leading columns of M, down to the last pivot that is above a threshold. */
    public LinearOperator truncatedAt(double threshold) {
        int count = stepsAbove(threshold, rank);
        Matrix triangle = r.block(0, 0, count, count);
        int[] chosen = Arrays.copyOf(pivots, count);
        return LinearOperator.of(
                r.type(),
                pivots.length,
                count,
                (z, x) -> {
                    try (Scratch scratch = Scratch.open()) {
                        Matrix solved = z.toDense(scratch);
                        Blas.solveTriangularInPlace(UPPER, triangle, solved);
                        Selection.scatter(solved, chosen, x);
                        Dense.scaleRows(inverseNorms, x);
                        project(x);
                    }
                },
                (g, z) -> {
                    try (Scratch scratch = Scratch.open()) {
                        Selection.gather(projectedAndScaled(g, scratch), chosen, z);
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

    /** D⁻¹PG. */
    public Matrix projectedAndScaled(Matrix g, Scratch scratch) {
        Matrix copy = g.toDense(scratch);
        project(copy);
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
