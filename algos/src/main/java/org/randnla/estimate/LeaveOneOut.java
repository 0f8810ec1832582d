package org.randnla.estimate;

import static org.randnla.Triangle.LOWER;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.Matrix;

/**
 * The estimates of XTrace and XNysTrace (Epperly, Tropp and Webber, arXiv:2301.07825): each of m probes tests the
 * approximation that the others give. Leaving probes out is a downdate of low rank, so all follows from m×m matrices.
 */
interface LeaveOneOut {
    /** In place of j, to leave out probe i alone. */
    int NONE = -1;

    /**
     * Probe i's estimate of the trace, from the approximation that leaves out probes i and j; or NaN if rounding errors
     * would dominate it.
     */
    double estimate(int i, int j);

    /**
     * The covariance of two estimates, which their sample variance does not show. The error of each has mean zero given
     * the other probes, so only the part of estimate i that is due to probe j, and that of j due to i, can be
     * correlated.
     */
    default double covariance(double[] estimates) {
        int m = estimates.length;
        double sum = 0;
        for (int i = 0; i < m; i++) {
            for (int j = 0; j < i; j++) {
                double product = (estimates[i] - estimate(i, j)) * (estimates[j] - estimate(j, i));
                sum += Double.isNaN(product) ? 0 : product;
            }
        }
        return 2 * sum / m / (m - 1);
    }

    /** R⁻* for an upper triangular R. Its columns are the directions that leaving out a probe loses. */
    static Matrix inverseAdjoint(Matrix upper, Arena arena) {
        Matrix s = Matrix.identity(upper.type(), upper.rows(), upper.rows(), arena);
        Blas.solveTriangularInPlace(LOWER, upper.adjoint(), s);
        return s;
    }

    /** The principal submatrix in rows and columns i and j of a Hermitian matrix. */
    record Hermitian2x2(double first, double second, Complex offDiagonal) {
        /** For a submatrix that will be inverted, which is padded with the identity if j is {@link #NONE}. */
        static Hermitian2x2 ofGram(Matrix a, int i, int j) {
            return j == NONE ? new Hermitian2x2(a.getReal(i, i), 1, Complex.ZERO) : of(a, i, j);
        }

        static Hermitian2x2 of(Matrix a, int i, int j) {
            return new Hermitian2x2(
                    a.getReal(i, i),
                    j == NONE ? 0 : a.getReal(j, j),
                    entry(a, j, i).conjugate());
        }

        /** NaN if it is nearly singular. */
        Hermitian2x2 inverse() {
            double determinant = first * second - offDiagonal.dot(offDiagonal);
            double scale = determinant > 1e-8 * first * second ? 1 / determinant : Double.NaN;
            return new Hermitian2x2(scale * second, scale * first, offDiagonal.times(-scale));
        }

        /** The trace of the product. */
        double dot(Hermitian2x2 other) {
            return first * other.first + second * other.second + 2 * offDiagonal.dot(other.offDiagonal);
        }

        Vector2 times(Vector2 x) {
            return new Vector2(
                    x.first.times(first).plus(offDiagonal.times(x.second)),
                    x.second.times(second).plus(offDiagonal.conjugate().times(x.first)));
        }
    }

    /** The entries (i, i) and (j, i) of a matrix. */
    record Vector2(Complex first, Complex second) {
        static Vector2 of(Matrix a, int i, int j) {
            return new Vector2(entry(a, i, i), entry(a, j, i));
        }

        double dot(Vector2 other) {
            return first.dot(other.first) + second.dot(other.second);
        }
    }

    private static Complex entry(Matrix a, int row, int column) {
        return row == NONE ? Complex.ZERO : Complex.at(a, row, column);
    }
}
