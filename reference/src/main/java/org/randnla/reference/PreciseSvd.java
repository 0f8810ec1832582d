package org.randnla.reference;

import static org.randnla.reference.DoubleDoubleMatrix.dot;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.core.DD;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;

/**
 * The SVD of a small matrix by one-sided Jacobi rotations in double-double arithmetic, which has 32 digits. Scaling the
 * columns of a tall matrix, or the rows of a wide one, costs none of them (Demmel and Veselić, 1992). Entries must lie within 10^±60.
 */
public final class PreciseSvd {
    private final int parts;
    private final boolean wide;

    /** UΣ and V of A, or of its transpose if it is wide. */
    private final DD[][] scaled;

    private final DD[][] rotations;

    /** The columns of both, by falling singular value. */
    private final int[] order;

    private PreciseSvd(DD[][] a, boolean complex) {
        parts = complex ? 2 : 1;
        wide = a.length > a[0].length;
        scaled = wide ? DoubleDoubleMatrix.transpose(a) : a;
        int n = scaled.length;
        rotations = DoubleDoubleMatrix.zeros(n, n);
        IntStream.range(0, n).forEach(j -> rotations[j][j] = DD.ONE);
        for (int sweeps = 0; sweep(); sweeps++) {
            if (sweeps == JacobiRotation.MAX_SWEEPS) {
                throw new IllegalStateException("Jacobi's method has not converged");
            }
        }
        order = IntStream.range(0, n)
                .boxed()
                .sorted(Comparator.comparingDouble(
                        j -> -dot(scaled[j], scaled[j]).hi()))
                .mapToInt(j -> j)
                .toArray();
    }

    public static PreciseSvd of(StoredMatrix a) {
        return new PreciseSvd(DoubleDoubleMatrix.of(a), a.type().isComplex());
    }

    /** Of a real matrix less its column means, and with {@code standardized} over its columns' sample deviations. */
    public static PreciseSvd ofCentred(StoredMatrix a, boolean standardized) {
        if (a.type().isComplex()) {
            throw new IllegalArgumentException("a must be real");
        }
        DD[][] columns = DoubleDoubleMatrix.of(a);
        for (DD[] column : columns) {
            DD mean = Arrays.stream(column).reduce(DD.ZERO, DD::add).divide(column.length);
            Arrays.setAll(column, i -> column[i].subtract(mean));
            DD deviation = dot(column, column).divide(column.length - 1).sqrt();
            if (standardized && !deviation.isZero()) {
                Arrays.setAll(column, i -> column[i].divide(deviation));
            }
        }
        return new PreciseSvd(columns, false);
    }

    /** Returns whether any pair of columns was not yet orthogonal. */
    private boolean sweep() {
        boolean rotated = false;
        for (int q = 1; q < scaled.length; q++) {
            for (int p = 0; p < q; p++) {
                DD alpha = dot(scaled[p], scaled[p]);
                DD beta = dot(scaled[q], scaled[q]);
                DD gamma = dot(scaled[p], scaled[q]);
                // A dependent column shrinks in every sweep, and counts as zero before its square underflows.
                if (Math.min(alpha.hi(), beta.hi()) > 1e-250 && !JacobiRotation.isNegligible(alpha, beta, gamma)) {
                    JacobiRotation rotation = JacobiRotation.of(alpha, beta, gamma);
                    rotation.applyToColumns(scaled, p, q);
                    rotation.applyToColumns(rotations, p, q);
                    rotated = true;
                }
            }
        }
        return rotated;
    }

    /** The min(m, n) singular values, in falling order. */
    public double[] values() {
        return IntStream.range(0, order.length / parts)
                .mapToObj(j -> scaled[order[parts * j]])
                .mapToDouble(column -> dot(column, column).sqrt().hi())
                .toArray();
    }

    /** A⁺B at full rank, which for a square A solves AX = B. The result is in double precision. */
    public Matrix solve(Matrix b, Arena arena) {
        return solve(b, order.length / parts, 0, arena);
    }

    /** The X of least norm that minimizes ‖AₖX − B‖² + λ‖X‖², where Aₖ is the truncation to {@code rank}. */
    public Matrix solve(Matrix b, int rank, double ridge, Arena arena) {
        DD[][] left = wide ? rotations : scaled;
        DD[][] right = wide ? scaled : rotations;
        DD[][] rightHandSides = DoubleDoubleMatrix.of(b);
        DD[][] x = DoubleDoubleMatrix.zeros(right[0].length, rightHandSides.length);
        for (int j : Arrays.copyOf(order, parts * rank)) {
            DD divisor = dot(scaled[j], scaled[j]).add(ridge);
            for (int column = 0; column < x.length; column++) {
                DoubleDoubleMatrix.axpy(dot(left[j], rightHandSides[column]).divide(divisor), right[j], x[column]);
            }
        }
        return DoubleDoubleMatrix.round(x, b.type(), arena);
    }
}
