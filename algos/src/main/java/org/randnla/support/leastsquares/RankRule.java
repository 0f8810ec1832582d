package org.randnla.support.leastsquares;

import static org.randnla.Triangle.UPPER;

import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;

/**
 * Decides the rank from a pivoted QR factorization of columns of norm 1.
 *
 * <p>A pivot is the norm of Tv, where v holds 1 for its own column and the coefficients that best cancel that column by
 * those before it. By default it is noise if rounding the entries of T could have made it. That depends on v, and not
 * on the number of rows. Below a gap in the pivots, the entries may also have lost digits to centring.
 *
 * @param type the type of the data, whose precision may be below that of the factorization
 * @param given the caller's tolerance for the pivots, or 0
 * @param rowsPerSum the rows of T for each row of its sketch, or 1
 */
public record RankRule(ElementType type, double given, double rowsPerSum) {
    /** Consecutive pivots of at least this ratio have a gap between them. */
    private static final double GAP = 32;

    /** Single precision cannot judge a pivot that is within this factor of its rounding errors. */
    private static final double DOUBT = 16;

    /** The rank, given R and the magnitudes on its diagonal. Pivots from a sketch need not decrease. */
    int rank(Matrix r, double[] pivots) {
        int n = r.columns();
        double negligible = given > 0 ? given : errorOfFactoring(n);
        int rank = pivots.length;
        while (rank > 0 && !(pivots[rank - 1] > negligible)) {
            rank--;
        }
        // A factorization in single precision is used only if no pivot is in doubt.
        if (given > 0 || r.type().isSingle()) {
            return rank;
        }
        for (int j = rank - 1; j > 0 && pivots[j] <= Math.max(DOUBT * roundoff(type, n, n), mostByCentring(n)); j--) {
            Combination v = Combination.cancelling(r, j);
            if (rank == j + 1 && pivots[j] <= noiseOfRounding(v)) {
                rank = j;
            } else if (pivots[j] > noiseOfRounding(v) + noiseOfCentring(v, n - j)) {
                break;
            } else if (followsGap(pivots, j)) {
                rank = j;
            }
        }
        return rank;
    }

    /** Whether rounding errors of the data's precision, in a matrix of this many rows, could decide the rank. */
    public boolean isInDoubt(double[] pivots, double rows) {
        int n = pivots.length;
        double doubtful = DOUBT * roundoff(type, rows, n);
        return given < doubtful
                && IntStream.range(0, n)
                        .anyMatch(j ->
                                pivots[j] <= doubtful || (followsGap(pivots, j) && pivots[j] <= mostByCentring(n)));
    }

    static boolean followsGap(double[] pivots, int j) {
        return j > 0 && pivots[j - 1] > GAP * pivots[j];
    }

    /** The rounding errors of a plain QR factorization of this shape, relative to the norm of a column. */
    static double roundoff(ElementType type, double rows, double columns) {
        return type.epsilon() * (8 * Math.sqrt(Math.min(rows, columns)) + Math.sqrt(Math.max(rows, columns)) / 2);
    }

    /** The same for a {@link TreeQr} in double precision, and the sums of the sketch before it. */
    double errorOfFactoring(int n) {
        return type.toDouble().epsilon() * (8 * Math.sqrt(n) + Math.max(16, 2 * Math.sqrt(rowsPerSum)));
    }

    /** Independent errors in the entries, which grow slowly if these were computed as sums of many terms. */
    private double noiseOfRounding(Combination v) {
        return type.epsilon() * (3 * v.norm2 + v.norm1 / 2);
    }

    /**
     * Subtracting a mean magnifies the errors of the entries. The error of the mean itself is common to all the columns,
     * so it adds up as Σvⱼ does, and it grows as the root of their number, which is about (Σvⱼ)²/‖v‖². Pivoting has
     * picked the noisiest of the candidates that were left.
     */
    private double noiseOfCentring(Combination v, int candidates) {
        return cancellation() * (v.norm1 * Math.sqrt(1 + 2 * Math.log(candidates)) + v.sum * (2 + v.sum / v.norm2));
    }

    /** That noise for n columns of like coefficients. */
    private double mostByCentring(int n) {
        return noiseOfCentring(new Combination(n, Math.sqrt(n), n), 1);
    }

    /** The relative error of a centred entry. Single precision has few digits to spare between noise and data. */
    private double cancellation() {
        return (type.isSingle() ? 2 : 64) * type.epsilon();
    }

    /** ‖v‖₁, ‖v‖₂ and |Σvⱼ|. */
    private record Combination(double norm1, double norm2, double sum) {
        static Combination cancelling(Matrix r, int column) {
            try (Scratch scratch = Scratch.open()) {
                Matrix c = r.block(0, column, column, 1).toDense(scratch);
                Blas.solveTriangularInPlace(UPPER, r.block(0, 0, column, column), c);
                double norm1 = 1;
                double real = 1;
                double imaginary = 0;
                for (int i = 0; i < column; i++) {
                    norm1 += Dense.magnitude(c, i, 0);
                    real -= c.getReal(i, 0);
                    imaginary -= c.getImaginary(i, 0);
                }
                return new Combination(norm1, Math.hypot(1, c.frobeniusNorm()), Math.hypot(real, imaginary));
            }
        }
    }
}
