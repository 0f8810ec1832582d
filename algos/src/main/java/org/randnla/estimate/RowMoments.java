package org.randnla.estimate;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.StudentT;

/** For each row, a known sum and the running mean and variance of samples conj(xᵢ)·yᵢ, by Welford's updates. */
final class RowMoments {
    private final ElementType type;
    private final Matrix known;
    private final Matrix means;

    /** The sums of squared deviations, in units that keep them in range. */
    private final Matrix squares;

    private double unit;
    private int count;

    RowMoments(ElementType type, int rows, Arena arena) {
        this.type = type;
        known = Matrix.zeros(type.toDouble(), rows, 1, arena);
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
                Complex sum = Complex.at(known, first + i, 0).plus(term(x, y, i, j));
                known.set(first + i, 0, sum.real(), sum.imaginary());
            }
        }
    }

    void addSamples(Matrix x, Matrix y) {
        if (unit == 0) {
            unit = y.frobeniusNorm();
        }
        double scale = 1 / Math.max(unit, Double.MIN_NORMAL);
        for (int j = 0; j < x.columns(); j++) {
            double share = 1.0 / ++count;
            for (int i = 0; i < x.rows(); i++) {
                Complex mean = Complex.at(means, i, 0);
                Complex change = term(x, y, i, j).minus(mean);
                Complex next = mean.plus(change.times(share));
                means.set(i, 0, next.real(), next.imaginary());
                squares.set(
                        i,
                        0,
                        squares.get(i, 0) + (1 - share) * change.times(scale).dot(change.times(scale)));
            }
        }
    }

    boolean isExact() {
        return squares.frobeniusNorm() == 0;
    }

    DiagonalEstimate estimate(double confidence, Arena arena) {
        Blas.add(1, means, 1, known);
        Matrix radii = Matrix.zeros(type.toReal(), known.rows(), 1, arena);
        double t = count < 2 ? 0 : StudentT.quantile(confidence, count - 1);
        double total = 0;
        for (int i = 0; i < known.rows(); i++) {
            double variance = count < 2 ? 0 : squares.get(i, 0) / count / (count - 1);
            total += variance;
            radii.set(
                    i,
                    0,
                    t * unit * Math.sqrt(variance) + Tally.roundingOf(Dense.magnitude(known, i, 0), type.epsilon()));
        }
        double error = unit * Math.sqrt(total);
        return new DiagonalEstimate(
                known.convert(type, arena), radii, error == 0 ? 0 : error / Math.max(error, known.frobeniusNorm()));
    }
}
