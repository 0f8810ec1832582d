package org.randnla.estimate;

import static org.randnla.Triangle.UPPER;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;

/**
 * Averages of the cycle products X[i₁, i₂]·X[i₂, i₃]⋯X[iₚ, i₁] over sequences of distinct indices. For the Gram matrix
 * X = (BΩ)*(BΩ), each is an unbiased estimate of tr (B*B)ᵖ (§5).
 */
final class CycleAverages {
    private final int k;
    private final int p;
    private final double[] real;
    private final double[] imaginary;
    private final boolean[] visited;

    private CycleAverages(Matrix x, int p) {
        this.k = x.rows();
        this.p = p;
        real = new double[k * k];
        imaginary = new double[k * k];
        visited = new boolean[k];
        Arrays.setAll(real, at -> x.getReal(at / k, at % k));
        Arrays.setAll(imaginary, at -> x.getImaginary(at / k, at % k));
    }

    /** How many terms {@link #overAll} sums: one for each cycle, started at its least index. */
    static double terms(int k, int p) {
        return IntStream.range(0, p).mapToDouble(i -> k - i).reduce(1, (a, b) -> a * b) / p;
    }

    /** Over all sequences (§5.3), for p ≥ 2. */
    static double overAll(Matrix x, int p) {
        CycleAverages cycles = new CycleAverages(x, p);
        double sum = 0;
        for (int first = 0; first < x.rows(); first++) {
            Checks.notInterrupted();
            sum += cycles.extend(first, first, 1, 1, 0);
        }
        return sum / terms(x.rows(), p);
    }

    /** The sum over all ways to close a path of this length, whose product so far is given. */
    private double extend(int first, int last, int length, double re, double im) {
        double sum = 0;
        for (int next = first + 1; next < k; next++) {
            if (!visited[next]) {
                int at = last * k + next;
                double x = re * real[at] - im * imaginary[at];
                double y = re * imaginary[at] + im * real[at];
                visited[next] = true;
                sum += length + 1 == p
                        ? x * real[first * k + next] + y * imaginary[first * k + next]
                        : extend(first, next, length + 1, x, y);
                visited[next] = false;
            }
        }
        return sum;
    }

    /** Over increasing sequences (§5.4): tr(Tᵖ⁻¹X)/binom(k, p), where T is the strict upper triangle of X. */
    static double overIncreasing(Matrix x, int p) {
        int k = x.rows();
        try (Scratch scratch = Scratch.open()) {
            Matrix t = Dense.upperTriangle(x, scratch);
            for (int i = 0; i < k; i++) {
                t.set(i, i, 0);
            }
            // The binomial is divided out a factor at a time, since both it and the sum overflow.
            Matrix power = x.toDense(scratch);
            for (int i = 1; i < p; i++) {
                Blas.multiplyTriangularInPlace(UPPER, t, power);
                Blas.scale((i + 1.0) / (k - i), power);
            }
            return IntStream.range(0, k).mapToDouble(i -> power.getReal(i, i)).sum() / k;
        }
    }
}
