package org.randnla.factor;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.RunContext;
import org.randnla.support.leastsquares.DoublePrecision;
import org.randnla.support.leastsquares.FactoredSystem;
import org.randnla.support.leastsquares.Factorization;
import org.randnla.support.leastsquares.RankRule;
import org.randnla.support.operator.RowScales;
import org.randnla.support.qr.RevealingFactors;

/**
 * The rank, null space and solutions of A as least squares finds them, from a second factorization. The errors of the
 * first are relative to ‖A‖, so it cannot tell a light row or column from noise.
 */
final class ScaledRank {
    /** A tail of at most this many ε, relative to ‖A‖, is rounding error by any rule. */
    private static final double CLEAR_NOISE = 8;

    private final ElementType type;
    private final boolean wide;
    private final Factorization factors;

    private ScaledRank(Matrix a, Arena arena) {
        type = a.type();
        wide = a.rows() < a.columns();
        factors = FactoredSystem.of(wide ? a.adjoint() : a, RunContext.DEFAULT, arena)
                .factors();
    }

    /** Null if the first factorization is incomplete, or settles the rank and solves accurately. */
    static @Nullable ScaledRank ifNeeded(Matrix a, RevealingFactors first, Arena arena) {
        double[] diagonal = first.diagonal();
        double largest = Arrays.stream(diagonal).max().orElse(0);
        double loss = FactoredSystem.tolerableLoss(a.type());
        if (first.steps() < Math.min(a.rows(), a.columns())
                || Arrays.stream(diagonal).allMatch(d -> d * loss >= largest)) {
            return null;
        }
        double[] pivots = Arrays.stream(diagonal).map(d -> d / largest).toArray();
        int rank = first.rank();
        boolean clearTail = rank == pivots.length
                || (!a.type().isSingle()
                        && first.relativeError(rank) <= CLEAR_NOISE * a.type().epsilon());
        boolean settled = clearTail
                && !new RankRule(a.type(), 0, 1).isInDoubt(Arrays.copyOf(pivots, rank), Math.max(a.rows(), a.columns()))
                && RowScales.spread(Columns.norms(a)) <= loss
                && RowScales.spread(Columns.norms(a.transpose())) <= loss;
        return settled ? null : new ScaledRank(a, arena);
    }

    int rank() {
        return factors.rank();
    }

    Matrix solve(Matrix b, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix precise = b.convert(factors.nullSpace().type(), scratch);
            return DoublePrecision.round(
                    wide ? factors.solveAdjoint(precise, scratch) : factors.solve(precise, scratch), type, arena);
        }
    }

    Matrix nullSpace(Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix basis = factors.nullSpace();
            if (wide) {
                Matrix rowSpace = factors.applyQ(Matrix.identity(basis.type(), rank(), rank(), scratch), scratch);
                basis = RevealingFactors.complementOf(rowSpace, scratch);
            }
            return DoublePrecision.round(basis, type, arena);
        }
    }
}
