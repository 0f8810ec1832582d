package org.randnla.reference;

import java.util.stream.IntStream;
import org.apache.commons.numbers.core.DD;
import org.randnla.StoredMatrix;

/**
 * The eigenvalues of a small Hermitian matrix by Jacobi's method in double-double arithmetic. Those of a graded positive
 * definite matrix are accurate relative to themselves (Demmel and Veselić, 1992).
 */
public final class PreciseEigenvalues {
    private PreciseEigenvalues() {}

    /** In rising order. */
    public static double[] of(StoredMatrix hermitian) {
        DD[][] a = DoubleDoubleMatrix.of(hermitian);
        for (int sweeps = 0; sweep(a); sweeps++) {
            if (sweeps == JacobiRotation.MAX_SWEEPS) {
                throw new IllegalStateException("Jacobi's method has not converged");
            }
        }
        double[] values = IntStream.range(0, a.length)
                .mapToDouble(j -> a[j][j].hi())
                .sorted()
                .toArray();
        int copies = hermitian.type().isComplex() ? 2 : 1;
        return IntStream.range(0, hermitian.rows())
                .mapToDouble(j -> values[copies * j])
                .toArray();
    }

    private static boolean sweep(DD[][] a) {
        boolean rotated = false;
        for (int q = 1; q < a.length; q++) {
            for (int p = 0; p < q; p++) {
                if (!JacobiRotation.isNegligible(a[p][p], a[q][q], a[q][p])) {
                    JacobiRotation rotation = JacobiRotation.of(a[p][p], a[q][q], a[q][p]);
                    rotation.applyToColumns(a, p, q);
                    rotation.applyToRows(a, p, q);
                    a[p][q] = DD.ZERO;
                    a[q][p] = DD.ZERO;
                    rotated = true;
                }
            }
        }
        return rotated;
    }
}
