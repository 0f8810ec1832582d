package org.randnla.lowrank;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.factor.PivotedQr;
import org.randnla.factor.Qr;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.WeightedDraw;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;

/** Columns that should span A's range. */
final class ColumnChoice {
    /** A sketch of twice the rank, and a few rows more, chooses about as well as the matrix itself does. */
    private static final int SKETCH_RATIO = 2;

    /** Sampling draws so many times the columns that it needs, and chooses among them (§13.5). */
    private static final int SAMPLE_RATIO = 4;

    private static final int EXTRA = 16;

    final int[] indices;

    /** A relative error that the columns are unlikely to beat, which may be 0. */
    final double optimistic;

    private ColumnChoice(int[] indices, double optimistic) {
        this.indices = indices;
        this.optimistic = optimistic;
    }

    static ColumnChoice of(LinearOperator a, int count, RandomizedId.Method method, RunContext context) {
        try (Scratch scratch = Scratch.open()) {
            return switch (method) {
                case SKETCH -> bySketch(a, count, context, scratch);
                case PIVOTED_QR -> byQr(Operators.entriesOf(a, scratch), count, context, scratch);
                case UNIFORM_SAMPLING ->
                    bySampling(
                            a,
                            count,
                            DoubleStream.generate(() -> 1).limit(a.columns()).toArray(),
                            context,
                            scratch);
                case LEVERAGE_SAMPLING -> bySampling(a, count, leverage(a, count, context, scratch), context, scratch);
            };
        }
    }

    private static ColumnChoice bySketch(LinearOperator a, int count, RunContext context, Scratch scratch) {
        long rows = (long) SKETCH_RATIO * count + EXTRA;
        DenseSvd.checkSize(a.type(), (int) Math.min(rows, a.rows()), a.columns());
        Matrix sketch = rows >= a.rows()
                ? Operators.entriesOf(a, scratch)
                : context.preferring(EmbeddingKind.sparseSign())
                        .draw(a.type(), (int) rows, a.rows())
                        .sketchLeft(a, scratch);
        Finite.requireFiniteProduct(sketch);
        OsinskySelection pivoting = new OsinskySelection(sketch, count, scratch);
        return new ColumnChoice(pivoting.chosen(), pivoting.error() / 2);
    }

    private static ColumnChoice byQr(Matrix a, int count, RunContext context, Scratch scratch) {
        Qr qr = PivotedQr.rank(count).seed(context.forStep(0).seed()).compute(a, scratch);
        return new ColumnChoice(Arrays.copyOf(qr.pivots(), count), qr.relativeError());
    }

    private static ColumnChoice bySampling(
            LinearOperator a, int count, double[] weights, RunContext context, Scratch scratch) {
        int[] drawn = WeightedDraw.of(weights, (long) SAMPLE_RATIO * count + EXTRA, context.stream("columns"));
        Arrays.sort(drawn);
        Matrix candidates = Selection.columns(a, drawn, scratch);
        Finite.requireFiniteProduct(candidates);
        return new ColumnChoice(
                Arrays.stream(byQr(candidates, count, context, scratch).indices)
                        .map(j -> drawn[j])
                        .toArray(),
                0);
    }

    /** The leverage of the columns on the leading right singular vectors (§9.6). */
    private static double[] leverage(LinearOperator a, int count, RunContext context, Scratch scratch) {
        Matrix v = RandomizedSvd.rank(count)
                .passes(4)
                .seed(context.forStep(1).seed())
                .compute(a, scratch)
                .v();
        return Arrays.stream(Columns.norms(v.transpose()))
                .map(norm -> norm * norm)
                .toArray();
    }
}
