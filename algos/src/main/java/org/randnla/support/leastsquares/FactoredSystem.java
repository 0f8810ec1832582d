package org.randnla.support.leastsquares;

import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.sketch.Embedding;
import org.randnla.support.RunContext;
import org.randnla.support.operator.RowScales;

/**
 * The factorization that decides the rank of a tall [T; δI]. It is that of the sketch, with two exceptions. Where single
 * precision cannot decide, T is taken in double precision. Where the weights of its rows would cost rank or accuracy,
 * it gets a {@link StiffQr}, also in double precision.
 *
 * @param t T, in the precision of the factors
 * @param embedding the sketch's, or null if T itself was factored
 * @param plain the factored sketch, which also measures backward errors
 * @param stiff the factorization that replaces it, if there is one
 */
public record FactoredSystem(
        LinearOperator t,
        @Nullable Embedding embedding,
        SketchPreconditioner plain,
        @Nullable StiffQr stiff) {
    /** The factor that the weights of the rows may cost in accuracy. */
    public static double tolerableLoss(ElementType type) {
        return type.isSingle() ? RowWeights.MAX_SPREAD : 1024;
    }

    /** Factors T itself, with no ridge and the default rank. */
    public static FactoredSystem of(LinearOperator t, RunContext context, Arena arena) {
        return of(t, 0, 0, 0, context, arena);
    }

    /** {@code sketchRows} is 0 for no sketch, and {@code rankTolerance} is 0 for the default. */
    public static FactoredSystem of(
            LinearOperator t, double damping, int sketchRows, double rankTolerance, RunContext context, Arena arena) {
        ElementType type = t.type();
        RankRule rule = new RankRule(type, rankTolerance, sketchRows == 0 ? 1 : (double) t.rows() / sketchRows);
        RunContext silent = context.withListener(_ -> {});
        Embedding embedding = sketchRows == 0 ? null : context.draw(type, sketchRows, t.rows());
        Function<double[], int[]> findNoise =
                norms -> rankTolerance > 0 || damping > 0 ? new int[0] : CentredConstants.of(t, norms);
        SketchPreconditioner first =
                new SketchPreconditioner(factor(t, null, embedding, damping, findNoise, context, arena), rule, arena);
        FactoredSystem asGiven = new FactoredSystem(t, embedding, first, null);

        boolean inDoubt = type.isSingle() && rule.isInDoubt(first.pivots(), t.rows());
        double[] weights = RowWeights.mayMatter(t, first, tolerableLoss(type), embedding != null, silent)
                ? RowWeights.of(t, type)
                : new double[0];
        boolean uneven = RowScales.spread(weights) > RowWeights.MAX_SPREAD;
        if (!inDoubt && !uneven) {
            return asGiven;
        }

        Function<double[], int[]> sameNoise = _ -> first.noiseColumns();
        FactoredSystem precise = asGiven;
        if (type.isSingle()) {
            LinearOperator converted = DoublePrecision.of(t, arena);
            Embedding s = sketchRows == 0 ? null : context.draw(converted.type(), sketchRows, t.rows());
            FactoredSketch sketch = factor(converted, null, s, damping, sameNoise, silent, arena);
            precise = new FactoredSystem(converted, s, new SketchPreconditioner(sketch, rule, arena), null);
        }
        if (uneven) {
            FactoredSketch sketch = factor(precise.t, weights, precise.embedding, damping, sameNoise, silent, arena);
            SketchPreconditioner equilibrated = new SketchPreconditioner(sketch, rule, arena);
            // The caller's tolerance is for the rows as they are.
            if (StiffQr.isNeeded(precise.plain, equilibrated, tolerableLoss(type))
                    && (rankTolerance == 0 || equilibrated.rank() == precise.plain.rank())) {
                return precise.withStiffQr(equilibrated, damping, RowScales.spread(weights), arena);
            }
        }
        return inDoubt ? precise : asGiven;
    }

    /** Factors [SWT; δI]. The weights are at most 1, so the ridge counts as one of the lightest rows. */
    private static FactoredSketch factor(
            LinearOperator t,
            double @Nullable [] weights,
            @Nullable Embedding s,
            double damping,
            Function<double[], int[]> findNoise,
            RunContext context,
            Arena arena) {
        int rows = s == null ? t.rows() : s.rows();
        return new FactoredSketch(
                t.type(), rows, t.columns(), into -> sketch(t, weights, s, into), damping, findNoise, context, arena);
    }

    /** Overwrites {@code sketch} with SWT, where a missing S or W is the identity. */
    private static void sketch(LinearOperator t, double @Nullable [] weights, @Nullable Embedding s, Matrix sketch) {
        if (weights == null && !(t instanceof DoublePrecision)) {
            if (s == null) {
                Selection.columnsInto(t, sketch);
            } else {
                s.sketchInto(t, sketch);
            }
        } else if (weights != null && t instanceof SparseMatrix sparse) {
            try (Scratch scratch = Scratch.open();
                    SparseBuilder weighted = SparseMatrix.builder(t.type(), t.rows(), t.columns())) {
                sparse.forEach(
                        (i, j, real, imaginary) -> weighted.add(i, j, weights[i] * real, weights[i] * imaginary));
                sketch(weighted.build(scratch), null, s, sketch);
            }
        } else {
            DoublePrecision.forEachBlock(t, (block, first) -> {
                if (weights != null) {
                    Dense.scaleRows(weights, block);
                }
                sketch(block, null, s, sketch.columnBlock(first, block.columns()));
            });
        }
    }

    private FactoredSystem withStiffQr(SketchPreconditioner equilibrated, double damping, double spread, Arena arena) {
        int rows = Math.addExact(t.rows(), FactoredSketch.ridgeRows(t.columns(), damping));
        try {
            NativeMemory.checkAvailable(3.0 * rows * t.columns() * t.type().bytes());
        } catch (IllegalArgumentException e) {
            // The sketch still serves if it has the rank, and keeps half the digits.
            if (equilibrated.rank() == plain.rank()
                    && spread * spread * t.type().epsilon() < 1) {
                return this;
            }
            throw new IllegalArgumentException(
                    String.format(
                            Locale.ROOT,
                            "weights that differ by %.0e call for a dense factorization, and %s; bring them within %.0e",
                            spread,
                            e.getMessage(),
                            1 / Math.sqrt(t.type().epsilon()) / RowWeights.MAX_SPREAD),
                    e);
        }
        return new FactoredSystem(
                t, null, plain, new StiffQr(t, damping, Selection.range(0, rows), equilibrated, arena));
    }

    /** The factorization to solve with. */
    public Factorization factors() {
        return stiff == null ? plain : stiff;
    }
}
