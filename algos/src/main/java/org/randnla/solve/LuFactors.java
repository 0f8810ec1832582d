package org.randnla.solve;

import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;

/** The triangular factors of a square matrix, from Gaussian elimination with pivots or with a random transform. */
final class LuFactors {
    /** Up to this order, the overhead of recursing by blocks exceeds the arithmetic. */
    private static final int UNBLOCKED_ORDER = 8;

    /** What was done to the rows and the columns before elimination. */
    private record Transform(Consumer<Matrix> rows, Consumer<Matrix> undoColumns) {}

    private final Matrix factors;
    private final Transform transform;

    private LuFactors(Matrix factors, Transform transform) {
        this.factors = factors;
        this.transform = transform;
    }

    /** PA = LU, in the memory of A. */
    static LuFactors pivoted(Matrix a) {
        int[] swaps = Pivoting.luInPlace(a);
        int[] order = Pivoting.permutation(swaps, a.rows());
        return new LuFactors(
                a,
                new Transform(
                        b -> {
                            try (Scratch scratch = Scratch.open()) {
                                Selection.gather(b.toDense(scratch), order, b);
                            }
                        },
                        _ -> {}));
    }

    /** WAV* = LU for random butterflies W and V (§17.2), in the memory of A. */
    static LuFactors pivotFree(Matrix a, RunContext context, Arena arena) {
        Butterfly w = new Butterfly(context.stream("left butterfly"), a.rows(), arena);
        Butterfly v = new Butterfly(context.stream("right butterfly"), a.rows(), arena);
        w.applyInPlace(a);
        v.applyInPlace(a.transpose());
        eliminate(a);
        return new LuFactors(a, new Transform(w::applyInPlace, v::applyAdjointInPlace));
    }

    /** Returns false at a pivot that is zero, which stays on the diagonal. */
    private static boolean eliminate(Matrix a) {
        int n = a.rows();
        if (n <= UNBLOCKED_ORDER) {
            return eliminateUnblocked(a);
        }
        Checks.notInterrupted();
        int k = Math.ceilDiv(n / 2, UNBLOCKED_ORDER) * UNBLOCKED_ORDER;
        Matrix leading = a.block(0, 0, k, k);
        Matrix right = a.block(0, k, k, n - k);
        Matrix below = a.block(k, 0, n - k, k);
        Matrix trailing = a.block(k, k, n - k, n - k);
        if (!eliminate(leading)) {
            return false;
        }
        Lapack.solveUnitLowerInPlace(leading, right);
        Dense.divideByUpper(below, leading);
        Blas.gemm(-1, below, right, 1, trailing);
        return eliminate(trailing);
    }

    private static boolean eliminateUnblocked(Matrix a) {
        for (int k = 0; k < a.rows(); k++) {
            double magnitude = Dense.magnitude(a, k, k);
            if (!(magnitude > a.type().epsilon() * a.type().epsilon()
                    && magnitude < 1 / a.type().epsilon())) {
                a.set(k, k, 0);
                return false;
            }
            int rest = a.rows() - k - 1;
            Matrix multipliers = a.block(k + 1, k, rest, 1);
            Dense.scale(
                    a.getReal(k, k) / magnitude / magnitude,
                    -a.getImaginary(k, k) / magnitude / magnitude,
                    multipliers);
            Blas.gemm(-1, multipliers, a.block(k, k + 1, 1, rest), 1, a.block(k + 1, k + 1, rest, rest));
        }
        return true;
    }

    boolean hasZeroPivot() {
        return IntStream.range(0, factors.rows()).anyMatch(j -> Dense.magnitude(factors, j, j) == 0);
    }

    /** Overwrites the column-major B with A⁻¹B. */
    void solveInPlace(Matrix b) {
        transform.rows().accept(b);
        Lapack.solveUnitLowerInPlace(factors, b);
        Blas.solveTriangularInPlace(UPPER, factors, b);
        transform.undoColumns().accept(b);
    }
}
