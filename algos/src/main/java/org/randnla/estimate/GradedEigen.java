package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.krylov.RitzPairs;

/**
 * Eigenvectors of a dense Hermitian matrix whose Rayleigh quotients are accurate relative to themselves, also if its
 * rows and columns differ widely in scale.
 *
 * <p>LAPACK's errors are about ε‖A‖, so it resolves only the large eigenpairs (Λ, Q). The other vectors V are made
 * A-orthogonal to those, by V ← V − QΛ⁻¹Q*AV, which removes the errors from their heavy rows. Then V*AV is accurate
 * relative to its own norm, and is treated in the same way.
 */
final class GradedEigen {
    /** An eigenvalue is resolved if it is this fraction of the norm or more, and the noise at most this fraction of it. */
    private static final double RESOLVED = 1e-5;

    /** For A of norm 1, the magnitude below which the reciprocals in Λ⁻¹ might overflow. */
    private static final double MIN_VALUE = 1e-280;

    /** Each gains ten digits or more, so these cross the whole range of exponents. */
    private static final int MAX_CORRECTIONS = 16;

    private final Matrix a;
    private final RunContext context;

    /** All n vectors, by descending magnitude of their values. */
    private final Matrix vectors;

    private final double[] values;
    private int resolved;

    /** Takes A in double precision, with a norm near 1. */
    GradedEigen(Matrix a, RunContext context, Arena arena) {
        this.a = a;
        this.context = context;
        RitzPairs all = new RitzPairs(a, RitzPairs.BY_MAGNITUDE, arena);
        vectors = all.vectors;
        values = all.values;
        resolved = countResolved(values, 0);
    }

    /** ‖A‖₂. */
    double norm() {
        return Math.abs(values[0]);
    }

    /**
     * Overwrites U with the vectors at the end of this sign, by ascending magnitude of their values, and returns how many
     * of the first rounding has left unresolved.
     */
    int vectorsInto(int sign, Matrix u) {
        int[] wanted = wanted(sign, u.columns());
        while (wanted[0] >= resolved && tryResolveMore()) {
            wanted = wanted(sign, u.columns());
        }
        Selection.columnsInto(vectors, wanted, u);
        // In this order Gram–Schmidt adds no large vector to a small one.
        new Orthonormalizer(context).orthonormalize(u);
        return (int) Arrays.stream(wanted).filter(j -> j >= resolved).count();
    }

    /** Their indices, in descending order. */
    private int[] wanted(int sign, int count) {
        return Arrays.stream(RitzPairs.orderWithTies(values, sign, a.type()), 0, count)
                .map(j -> -j)
                .sorted()
                .map(j -> -j)
                .toArray();
    }

    /** Solves the problem on the unresolved vectors. It fails once rounding errors in V*AV hide its large values. */
    private boolean tryResolveMore() {
        Matrix v = vectors.columnBlock(resolved, values.length - resolved);
        try (Scratch scratch = Scratch.open()) {
            RitzPairs small = new RitzPairs(deflatedProjection(v, scratch), RitzPairs.BY_MAGNITUDE, scratch);
            // Null vectors in heavy rows leave errors in V*AV that its norm does not show.
            double noise = Arrays.stream(RoundingErrors.of(a, v, a.type().epsilon(), context))
                    .max()
                    .orElseThrow();
            small.lift(v.toDense(scratch), v);
            System.arraycopy(small.values, 0, values, resolved, v.columns());
            int count = countResolved(small.values, noise);
            resolved += count;
            return count > 0;
        }
    }

    /** Makes V A-orthogonal to the resolved vectors, and returns V*AV. */
    private Matrix deflatedProjection(Matrix v, Arena arena) {
        Matrix q = vectors.columnBlock(0, resolved);
        double[] inverses = Columns.reciprocals(Arrays.copyOf(values, resolved));
        Matrix image = a.times(v, arena);
        Matrix projection = v.adjoint().times(image, arena);
        for (int step = 0; step < MAX_CORRECTIONS; step++) {
            Checks.notInterrupted();
            try (Scratch scratch = Scratch.open()) {
                Matrix coefficients = q.adjoint().times(image, scratch);
                Dense.scaleRows(inverses, coefficients);
                Blas.gemm(-1, q, coefficients, 1, v);
            }
            new Orthonormalizer(context).orthonormalize(v);
            double before = projection.frobeniusNorm();
            a.apply(v, image);
            v.applyAdjoint(image, projection);
            if (projection.frobeniusNorm() >= before / 2) {
                break;
            }
        }
        return projection;
    }

    /** The values that stand well above the noise, and are not far below the first. */
    private static int countResolved(double[] descending, double noise) {
        double least = Math.max(MIN_VALUE, Math.max(RESOLVED * Math.abs(descending[0]), noise / RESOLVED));
        return (int) Arrays.stream(descending)
                .takeWhile(value -> Math.abs(value) >= least)
                .count();
    }
}
