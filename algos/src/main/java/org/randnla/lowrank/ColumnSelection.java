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

/** Indices of columns that nearly span the range of A, by one of the methods of §13. */
final class ColumnSelection {
    /** A sketch of twice the rank, and a few rows more, chooses about as well as the matrix itself does. */
    private static final int SKETCH_RATIO = 2;

    /** Sampling draws so many times the columns that it needs, and chooses among them (§13.5). */
    private static final int SAMPLE_RATIO = 4;

    private static final int OVERSAMPLING = 16;

    final int[] indices;

    /** A likely lower bound on the relative error with these columns, or 0 if there is none. */
    final double optimisticError;

    private ColumnSelection(int[] indices, double optimisticError) {
        this.indices = indices;
        this.optimisticError = optimisticError;
    }

    static ColumnSelection of(LinearOperator a, int count, RandomizedId.Method method, RunContext context) {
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

    private static ColumnSelection bySketch(LinearOperator a, int count, RunContext context, Scratch scratch) {
        long rows = (long) SKETCH_RATIO * count + OVERSAMPLING;
        DenseSvd.checkSize(a.type(), (int) Math.min(rows, a.rows()), a.columns());
        Matrix sketch = rows >= a.rows()
                ? Operators.entriesOf(a, scratch)
                : context.preferring(EmbeddingKind.sparseSign())
                        .draw(a.type(), (int) rows, a.rows())
                        .sketchLeft(a, scratch);
        Finite.requireFiniteProduct(sketch);
        OsinskySelection osinsky = new OsinskySelection(sketch, count, scratch);
        return new ColumnSelection(osinsky.chosen(), osinsky.error() / 2);
    }

    private static ColumnSelection byQr(Matrix a, int count, RunContext context, Scratch scratch) {
        Qr qr = PivotedQr.rank(count).seed(context.forStep(0).seed()).compute(a, scratch);
        return new ColumnSelection(Arrays.copyOf(qr.pivots(), count), qr.relativeError());
    }

    private static ColumnSelection bySampling(
            LinearOperator a, int count, double[] weights, RunContext context, Scratch scratch) {
        int[] drawn = WeightedDraw.of(weights, (long) SAMPLE_RATIO * count + OVERSAMPLING, context.stream("columns"));
        Arrays.sort(drawn);
        Matrix candidates = Selection.columns(a, drawn, scratch);
        Finite.requireFiniteProduct(candidates);
        return new ColumnSelection(
                Arrays.stream(byQr(candidates, count, context, scratch).indices)
                        .map(j -> drawn[j])
                        .toArray(),
                0);
    }

    /** The leverage scores of the columns, from approximate leading right singular vectors (§9.6). */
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
