package org.randnla.support.operator;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Triangle;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.GramSums;
import org.randnla.support.RunContext;

/**
 * The Gram matrix of a dense matrix's centred columns, with their statistics, from one pass. This is the shifted algorithm
 * of Chan, Golub and LeVeque: a provisional mean is subtracted from the entries, so that the correction to the true mean
 * cancels few digits however large that is.
 */
public final class Covariance implements Centring.ColumnStatistics {
    /** The provisional mean is the median of so many rows. Being an entry, it leaves a constant column exactly zero. */
    private static final int SAMPLED_ROWS = 15;

    /** The factor by which the correction may shrink a sum of squares. */
    private static final double MAX_CANCELLATION = 16;

    private final Matrix a;
    private final Matrix provisional;
    private final GramSums sums;

    private Covariance(Matrix a, Matrix provisional, GramSums sums) {
        this.a = a;
        this.provisional = provisional;
        this.sums = sums;
    }

    /** Nothing if the data is not finite, if its squares leave the range, or if the provisional mean was a poor one. */
    public static Optional<Covariance> of(Matrix a, RunContext context, Arena arena) {
        Matrix provisional = medians(a, arena);
        GramSums sums = GramPasses.sum(a, provisional, null, context, arena);
        Matrix gram = sums.gram();
        double[] shifted = new double[a.columns()];
        Arrays.setAll(shifted, j -> gram.getReal(j, j));
        Blas.gram(-1.0 / a.rows(), sums.columnSums(), 1, Triangle.UPPER, gram);
        double maxColumnNorm = Finite.maxSafeNorm(a.type()) / Math.sqrt(a.columns());
        for (int j = 0; j < shifted.length; j++) {
            double mean = Dense.magnitude(provisional, 0, j);
            // Entries near a provisional mean of ordinary size cannot differ from it by so little that the squares
            // vanish.
            boolean constant = shifted[j] == 0 && (GramPasses.isInRange(mean * mean) || isZero(a.columnBlock(j, 1)));
            boolean accurate = GramPasses.isInRange(shifted[j]) && shifted[j] <= MAX_CANCELLATION * gram.getReal(j, j);
            if (!(constant || accurate) || !(Math.sqrt(shifted[j]) + mean * Math.sqrt(a.rows()) <= maxColumnNorm)) {
                return Optional.empty();
            }
        }
        return Optional.of(new Covariance(a, provisional, sums));
    }

    private static boolean isZero(Matrix column) {
        return column.frobeniusNorm() == 0;
    }

    private static Matrix medians(Matrix a, Arena arena) {
        Matrix medians = Matrix.zeros(a.type(), 1, a.columns(), arena);
        int count = Math.min(SAMPLED_ROWS, a.rows());
        double[] real = new double[count];
        double[] imaginary = new double[count];
        for (int j = 0; j < a.columns(); j++) {
            for (int sample = 0; sample < count; sample++) {
                int i = (int) ((sample + 0.5) / count * a.rows());
                real[sample] = a.getReal(i, j);
                imaginary[sample] = a.getImaginary(i, j);
            }
            Arrays.sort(real);
            Arrays.sort(imaginary);
            medians.set(0, j, real[count / 2], imaginary[count / 2]);
        }
        return medians;
    }

    /** The upper triangle of (A − 1μ)*(A − 1μ), in double precision. It is the matrix itself, not a copy. */
    public Matrix gram() {
        return sums.gram();
    }

    @Override
    public double[] sumsAndNorms(@Nullable Matrix offsets, Matrix columnSums) {
        double m = a.rows();
        double[] norms = new double[a.columns()];
        for (int j = 0; j < norms.length; j++) {
            double real = provisional.getReal(0, j) - (offsets == null ? 0 : offsets.getReal(0, j));
            double imaginary = provisional.getImaginary(0, j) - (offsets == null ? 0 : offsets.getImaginary(0, j));
            real += sums.columnSums().getReal(0, j) / m;
            imaginary += sums.columnSums().getImaginary(0, j) / m;
            columnSums.set(0, j, columnSums.getReal(0, j) + m * real, columnSums.getImaginary(0, j) + m * imaginary);
            norms[j] = Math.hypot(Math.sqrt(gram().getReal(j, j)), Math.sqrt(m) * Math.hypot(real, imaginary));
        }
        return norms;
    }

    @Override
    public double[] largestEntries(Matrix offsets) {
        return OffsetColumns.largestEntries(a, offsets);
    }
}
