package org.randnla.internal.matrix;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.simd.Norms;

/** Column-by-column arithmetic on a block, with separate scalars for each column. */
public final class Columns {
    private Columns() {}

    /** The norm of each column, safe from overflow. */
    public static double[] norms(StoredMatrix a) {
        if (a instanceof Matrix dense) {
            return Norms.ofColumns(Dense.entries(dense));
        }
        SparseMatrix sparse = (SparseMatrix) a;
        double[] largest = new double[a.columns()];
        sparse.forEach((_, j, real, imaginary) ->
                largest[j] = Math.max(largest[j], Math.max(Math.abs(real), Math.abs(imaginary))));
        double[] norms = new double[a.columns()];
        sparse.forEach((_, j, real, imaginary) -> {
            if (largest[j] > 0) {
                double x = real / largest[j];
                double y = imaginary / largest[j];
                norms[j] += x * x + y * y;
            }
        });
        Arrays.setAll(norms, j -> Math.sqrt(norms[j]) * largest[j]);
        return norms;
    }

    /** The real part of xⱼ*yⱼ for each column of two unconjugated, column-major blocks. */
    public static double[] dots(Matrix x, Matrix y) {
        double[] dots = new double[x.columns()];
        Arrays.setAll(dots, j -> Norms.realDot(Dense.entries(x.columnBlock(j, 1)), Dense.entries(y.columnBlock(j, 1))));
        return dots;
    }

    /** Sets yⱼ to αⱼxⱼ + βⱼyⱼ. */
    public static void combine(IntToDoubleFunction alpha, Matrix x, IntToDoubleFunction beta, Matrix y) {
        for (int j = 0; j < y.columns(); j++) {
            Blas.add(alpha.applyAsDouble(j), x.columnBlock(j, 1), beta.applyAsDouble(j), y.columnBlock(j, 1));
        }
    }

    /** Multiplies column j by {@code factors[j]}. */
    public static void scale(double[] factors, Matrix a) {
        Dense.scaleRows(factors, a.transpose());
    }

    /** The power of two that brings a norm near 1, which is an exact scaling; or 1 for a zero. */
    public static double powerOfTwoScale(double norm) {
        return norm == 0 ? 1 : Math.scalb(1.0, -Math.clamp(Math.getExponent(norm), -1000, 1000));
    }

    public static double[] powerOfTwoScale(double[] norms) {
        return Arrays.stream(norms).map(Columns::powerOfTwoScale).toArray();
    }

    /** 1/x for each value x. */
    public static double[] reciprocals(double[] values) {
        return Arrays.stream(values).map(value -> 1 / value).toArray();
    }
}
