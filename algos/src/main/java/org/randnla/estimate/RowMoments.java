package org.randnla.estimate;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.StudentT;

/**
 * For each row, a sum of exact terms, and the running mean and variance of samples conj(xᵢ)·yᵢ, by Welford's updates.
 */
final class RowMoments {
    private final ElementType type;
    private final Matrix exactPart;
    private final Matrix means;

    /** The sums of squared deviations, divided by the square of the scale to keep them in range. */
    private final Matrix squares;

    private double scale;
    private int count;

    RowMoments(ElementType type, int rows, Arena arena) {
        this.type = type;
        exactPart = Matrix.zeros(type.toDouble(), rows, 1, arena);
        means = Matrix.zeros(type.toDouble(), rows, 1, arena);
        squares = Matrix.zeros(FLOAT64, rows, 1, arena);
    }

    private static Complex term(Matrix x, Matrix y, int i, int j) {
        return Complex.at(x, i, j).conjugate().times(Complex.at(y, i, j));
    }

    /** Adds the diagonal of YX* to the rows from {@code first} on. */
    void addExact(int first, Matrix x, Matrix y) {
        for (int j = 0; j < x.columns(); j++) {
            for (int i = 0; i < x.rows(); i++) {
                Complex sum = Complex.at(exactPart, first + i, 0).plus(term(x, y, i, j));
                exactPart.set(first + i, 0, sum.real(), sum.imaginary());
            }
        }
    }

    void addSamples(Matrix x, Matrix y) {
        if (scale == 0) {
            scale = y.frobeniusNorm();
        }
        double inverseScale = 1 / Math.max(scale, Double.MIN_NORMAL);
        for (int j = 0; j < x.columns(); j++) {
            double weight = 1.0 / ++count;
            for (int i = 0; i < x.rows(); i++) {
                Complex mean = Complex.at(means, i, 0);
                Complex change = term(x, y, i, j).minus(mean);
                Complex next = mean.plus(change.times(weight));
                means.set(i, 0, next.real(), next.imaginary());
                squares.set(
                        i,
                        0,
                        squares.get(i, 0)
                                + (1 - weight) * change.times(inverseScale).dot(change.times(inverseScale)));
            }
        }
    }

    boolean isExact() {
        return squares.frobeniusNorm() == 0;
    }

    DiagonalEstimate estimate(double confidence, Arena arena) {
        Blas.add(1, means, 1, exactPart);
        Matrix radii = Matrix.zeros(type.toReal(), exactPart.rows(), 1, arena);
        double t = count < 2 ? 0 : StudentT.quantile(confidence, count - 1);
        double total = 0;
        for (int i = 0; i < exactPart.rows(); i++) {
            double variance = count < 2 ? 0 : squares.get(i, 0) / count / (count - 1);
            total += variance;
            radii.set(
                    i,
                    0,
                    t * scale * Math.sqrt(variance)
                            + SampleAccumulator.roundingOf(Dense.magnitude(exactPart, i, 0), type.epsilon()));
        }
        double error = scale * Math.sqrt(total);
        return new DiagonalEstimate(
                exactPart.convert(type, arena),
                radii,
                error == 0 ? 0 : error / Math.max(error, exactPart.frobeniusNorm()));
    }
}
