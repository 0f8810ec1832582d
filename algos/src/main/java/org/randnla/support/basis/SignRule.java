package org.randnla.support.basis;

import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;

/** Fixes the phases of singular vectors by the rule that {@code Svd} states. */
public final class SignRule {
    /** Entries this close count as equal, or rounding would decide between those of a symmetric matrix. */
    private static final double TIE = 1e-4;

    private SignRule() {}

    public static void apply(Matrix u, Matrix v) {
        apply(u, v, u);
    }

    private static void apply(Matrix u, Matrix v, Matrix follower) {
        for (int j = 0; j < u.columns(); j++) {
            Matrix left = u.columnBlock(j, 1);
            Matrix right = v.columnBlock(j, 1);
            double largestLeft = largestSquare(left);
            double threshold = (1 - 2 * TIE) * Math.max(largestLeft, largestSquare(right));
            Matrix leader = largestLeft >= threshold ? left : right;
            int i = 0;
            while (square(leader, i) < threshold) {
                i++;
            }
            double size = Dense.magnitude(leader, i, 0);
            double real = leader.getReal(i, 0) / size;
            double imaginary = -leader.getImaginary(i, 0) / size;
            Dense.scale(real, imaginary, follower.columnBlock(j, 1));
            Dense.scale(real, imaginary, right);
            leader.set(i, 0, size);
        }
    }

    /** The rule for a U that is out of reach and is known by its coordinates: V alone decides. */
    public static void applyByV(Matrix coordinates, Matrix v) {
        apply(v.rowBlock(0, 0), v, coordinates);
    }

    private static double largestSquare(Matrix column) {
        double largest = 0;
        for (int i = 0; i < column.rows(); i++) {
            double square = square(column, i);
            if (square > largest) {
                largest = square;
            }
        }
        return largest;
    }

    private static double square(Matrix column, int i) {
        double real = column.getReal(i, 0);
        double imaginary = column.getImaginary(i, 0);
        return real * real + imaginary * imaginary;
    }
}
