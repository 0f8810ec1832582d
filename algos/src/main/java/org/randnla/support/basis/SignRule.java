package org.randnla.support.basis;

import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;

/** Fixes the phases of singular vectors by the rule that {@code Svd} states. */
public final class SignRule {
    /** Magnitudes this close count as equal, or rounding would decide between those of a symmetric matrix. */
    private static final double TIE = 1e-4;

    private SignRule() {}

    public static void apply(Matrix u, Matrix v) {
        apply(u, v, u);
    }

    private static void apply(Matrix u, Matrix v, Matrix scaledWithV) {
        for (int j = 0; j < u.columns(); j++) {
            Matrix left = u.columnBlock(j, 1);
            Matrix right = v.columnBlock(j, 1);
            double largestLeft = largestSquare(left);
            double threshold = (1 - 2 * TIE) * Math.max(largestLeft, largestSquare(right));
            Matrix deciding = largestLeft >= threshold ? left : right;
            int i = 0;
            while (square(deciding, i) < threshold) {
                i++;
            }
            double magnitude = Dense.magnitude(deciding, i, 0);
            double real = deciding.getReal(i, 0) / magnitude;
            double imaginary = -deciding.getImaginary(i, 0) / magnitude;
            Dense.scale(real, imaginary, scaledWithV.columnBlock(j, 1));
            Dense.scale(real, imaginary, right);
            deciding.set(i, 0, magnitude);
        }
    }

    /** The rule for a U of which only the coordinates in some basis are available: V alone decides. */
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
