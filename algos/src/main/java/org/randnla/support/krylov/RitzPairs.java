package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Selection;

/** The eigenpairs of a projection Q*AQ, from one end inwards or from both. */
public final class RitzPairs {
    /** The sign that stands for both ends of the spectrum. */
    public static final int BY_MAGNITUDE = 0;

    /** Magnitudes within this multiple of ε count as equal, so that rounding does not choose between λ and −λ. */
    private static final double TIE_EPSILONS = 64;

    public final double[] values;

    /** The eigenvectors, which are the coordinates of the Ritz vectors in Q. */
    public final Matrix vectors;

    /** In the {@linkplain #order order} of this sign. */
    public RitzPairs(Matrix projection, int sign, Arena arena) {
        DenseEigen eigen = DenseEigen.of(projection, arena);
        int[] order = orderWithTies(eigen.values(), sign, projection.type());
        values = Arrays.stream(order).mapToDouble(j -> eigen.values()[j]).toArray();
        vectors = Selection.columns(eigen.vectors(), order, arena);
    }

    /** The indices of descending values for the sign 1, of ascending ones for −1, or else of descending magnitudes. */
    public static int[] order(double[] values, int sign) {
        return descending(values, value -> sign == BY_MAGNITUDE ? Math.abs(value) : sign * value);
    }

    /** The same for values computed in this type, with λ before −λ if only rounding parts their magnitudes. */
    public static int[] orderWithTies(double[] values, int sign, ElementType type) {
        double discount = 1 - TIE_EPSILONS * type.epsilon();
        return sign == BY_MAGNITUDE
                ? descending(values, value -> Math.max(value, -discount * value))
                : order(values, sign);
    }

    private static int[] descending(double[] values, DoubleUnaryOperator key) {
        return IntStream.range(0, values.length)
                .boxed()
                .sorted(Comparator.comparingDouble((Integer j) -> -key.applyAsDouble(values[j]))
                        .thenComparing(Comparator.reverseOrder()))
                .mapToInt(j -> j)
                .toArray();
    }

    /** A lower bound on ‖A‖. */
    public double norm() {
        return Arrays.stream(values).map(Math::abs).max().orElseThrow();
    }

    /** The distance from each of the leading values to the nearest of the others, or 0 if there are no others. */
    double[] gaps(int leading) {
        return Arrays.stream(values, 0, leading)
                .map(value -> Arrays.stream(values, leading, values.length)
                        .map(other -> Math.abs(value - other))
                        .min()
                        .orElse(0))
                .toArray();
    }

    /** Sets {@code to} to the leading Ritz vectors. */
    public void lift(Matrix q, Matrix to) {
        q.apply(vectors.columnBlock(0, to.columns()), to);
    }

    /** ‖y − λx‖ for leading Ritz vectors and their images, which are overwritten. */
    public double[] residuals(Matrix x, Matrix images) {
        Columns.combine(j -> -values[j], x, _ -> 1, images);
        return Columns.norms(images);
    }
}
