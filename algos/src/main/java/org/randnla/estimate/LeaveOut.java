package org.randnla.estimate;

import static org.randnla.Triangle.LOWER;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.Matrix;

/**
 * The estimates of XTrace and XNysTrace (Epperly, Tropp and Webber, arXiv:2301.07825): each of m probes tests the
 * approximation that the others give. Leaving probes out is a downdate of low rank, so all follows from m×m tables.
 */
interface LeaveOut {
    /** In place of j, to leave out probe i alone. */
    int NONE = -1;

    /** The trace, as probe i estimates it with an approximation that has seen neither i nor j; or NaN if that is lost to rounding. */
    double estimate(int i, int j);

    /**
     * The covariance of two estimates, which their spread does not show. Each has mean zero given the other probes, so
     * only the part of estimate i that is due to probe j, and that of j due to i, can be correlated.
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

    /** The rows and columns i and j of a Hermitian table. */
    record Pair(double first, double second, Complex across) {
        /** For a table that is solved with, in which a missing j counts as an identity. */
        static Pair ofGram(Matrix table, int i, int j) {
            return j == NONE ? new Pair(table.getReal(i, i), 1, Complex.ZERO) : of(table, i, j);
        }

        static Pair of(Matrix table, int i, int j) {
            return new Pair(
                    table.getReal(i, i),
                    j == NONE ? 0 : table.getReal(j, j),
                    entry(table, j, i).conjugate());
        }

        Pair inverse() {
            double determinant = first * second - across.dot(across);
            double scale = determinant > 1e-8 * first * second ? 1 / determinant : Double.NaN;
            return new Pair(scale * second, scale * first, across.times(-scale));
        }

        /** The trace of the product. */
        double dot(Pair other) {
            return first * other.first + second * other.second + 2 * across.dot(other.across);
        }

        Couple times(Couple x) {
            return new Couple(
                    x.first.times(first).plus(across.times(x.second)),
                    x.second.times(second).plus(across.conjugate().times(x.first)));
        }
    }

    /** The rows i and j of column i of a table. */
    record Couple(Complex first, Complex second) {
        static Couple of(Matrix table, int i, int j) {
            return new Couple(entry(table, i, i), entry(table, j, i));
        }

        double dot(Couple other) {
            return first.dot(other.first) + second.dot(other.second);
        }
    }

    private static Complex entry(Matrix table, int row, int column) {
        return row == NONE ? Complex.ZERO : Complex.at(table, row, column);
    }
}
