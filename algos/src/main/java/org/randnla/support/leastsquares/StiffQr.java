package org.randnla.support.leastsquares;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.operator.RowScales;
import org.randnla.support.qr.Blocking;
import org.randnla.support.qr.QrDriver;
import org.randnla.support.qr.QrFactors;
import org.randnla.support.qr.QrMethod;

/**
 * A QR factorization whose errors are small in each row, for rows of very different weights. A sketch, or a reflector
 * that meets a light row first, would add ε times the heavy rows to the light ones.
 *
 * <p>Rows of like size form a level. From the heaviest down, each level is stacked under the R so far and factored with
 * column pivoting, which is row-wise stable (Cox and Higham, 1998). What rounding leaves of a level's dependent rows is
 * dropped before the next, which it might outweigh (Hough and Vavasis, 1997).
 */
public final class StiffQr implements Factorization {
    /** The norms within a level differ by at most this power of two. */
    public static final int LEVEL_WIDTH = 8;

    /** Weighting the rows must change the least pivot by this factor to count. */
    private static final double CLEAR_CHANGE = 16;

    private static final QrDriver CLASSICAL =
            new QrDriver(new RankTarget.Complete(), QrMethod.LAPACK, Blocking.DEFAULT, RunContext.DEFAULT);

    /** {@code merged} factors the R of the heavier levels over that of this one, and {@code kept} rows go on. */
    @SuppressWarnings("ArrayRecordComponent") // Levels are never compared.
    private record Level(int[] rows, TreeQr own, QrFactors merged, int kept) {}

    private final List<Level> levels = new ArrayList<>();
    private final int rows;
    private final LinearOperator m;
    private final SketchPreconditioner equilibrated;

    /**
     * Factors the columns of [T; δI] that are independent once its rows are equilibrated.
     *
     * @param groups for each row, the index of a row whose level it must share
     */
    public StiffQr(LinearOperator t, double damping, int[] groups, SketchPreconditioner equilibrated, Arena arena) {
        this.equilibrated = equilibrated;
        rows = groups.length;
        int[] columns = equilibrated.independentColumns();
        int k = columns.length;
        try (Scratch scratch = Scratch.open()) {
            Matrix whole = Matrix.zeros(t.type(), rows, t.columns(), scratch);
            DoublePrecision.forEachBlock(
                    t,
                    (block, first) ->
                            whole.block(0, first, t.rows(), block.columns()).copyFrom(block));
            for (int j = 0; j < rows - t.rows(); j++) {
                whole.set(t.rows() + j, j, damping);
            }
            double[] scales = Columns.powerOfTwoScale(equilibrated.columnNorms());
            Columns.scale(scales, whole);

            Matrix r = Matrix.zeros(t.type(), 0, k, scratch);
            List<int[]> byWeight = levelsOf(Columns.norms(whole.transpose()), groups);
            for (int[] level : byWeight) {
                Checks.notInterrupted();
                Matrix block = Matrix.zeros(t.type(), level.length, k, arena);
                try (Scratch gathered = Scratch.open()) {
                    Selection.columnsInto(Selection.rows(whole, level, gathered), columns, block);
                }
                boolean last = levels.size() == byWeight.size() - 1;
                double noise = last ? 0 : new RankRule(t.type(), 0, 1).errorOfFactoring(k) * block.frobeniusNorm();
                r = merge(r, level, block, noise, arena);
                columns = permuted(columns, levels.getLast().merged.pivots());
            }
            if (r.rows() < k) {
                throw new NumericalException("the rank is " + k + " with the rows scaled alike, but " + r.rows()
                        + " at their own weights; bring the weights closer, or add a ridge");
            }
            m = equilibrated.inverseOf(r, columns, scales);
        }
    }

    private static int[] permuted(int[] columns, int[] pivots) {
        return Arrays.stream(pivots).map(j -> columns[j]).toArray();
    }

    /**
     * Whether the weights of the rows, and not the matrix beneath them, cost more than a factor {@code loss}: because
     * they hide a direction, or because they dominate some columns and not others.
     */
    public static boolean isNeeded(SketchPreconditioner plain, SketchPreconditioner equilibrated, double loss) {
        int k = equilibrated.rank();
        if (k == 0 || k < plain.rank()) {
            return false;
        }
        double gain = equilibrated.pivots()[k - 1] / plain.pivots()[k - 1];
        double[] dominance = IntStream.of(equilibrated.independentColumns())
                .mapToDouble(j -> plain.columnNorms()[j] / equilibrated.columnNorms()[j])
                .toArray();
        return gain > CLEAR_CHANGE || (gain > 1 / CLEAR_CHANGE && RowScales.spread(dominance) > loss);
    }

    /** The rows of each level, from the heaviest down. Rows of zeros are in none. */
    private static List<int[]> levelsOf(double[] norms, int[] groups) {
        double[] ofGroups = new double[norms.length];
        for (int i = 0; i < norms.length; i++) {
            ofGroups[groups[i]] = Math.max(ofGroups[groups[i]], norms[i]);
        }
        int heaviest = Math.getExponent(Arrays.stream(norms).max().orElse(0));
        int[] levels = IntStream.range(0, norms.length)
                .map(i -> norms[i] == 0 ? -1 : (heaviest - Math.getExponent(ofGroups[groups[i]])) / LEVEL_WIDTH)
                .toArray();
        return Arrays.stream(levels)
                .filter(level -> level >= 0)
                .distinct()
                .sorted()
                .mapToObj(level -> IntStream.range(0, levels.length)
                        .filter(i -> levels[i] == level)
                        .toArray())
                .toList();
    }

    /** Adds a level, and returns the new R without its trailing rows of noise. */
    private Matrix merge(Matrix r, int[] level, Matrix block, double noise, Arena arena) {
        TreeQr own = new TreeQr(block, arena);
        Matrix stack = Dense.zeroPadded(r, r.rows() + own.r().rows(), r.columns(), arena);
        stack.rowBlock(r.rows(), own.r().rows()).copyFrom(own.r());
        QrFactors merged = CLASSICAL.factorInPlace(stack, arena);
        double[] pivots = merged.diagonal();
        int kept = pivots.length;
        while (kept > r.rows() && pivots[kept - 1] <= noise) {
            kept--;
        }
        levels.add(new Level(level, own, merged, kept));
        return merged.formR(arena).rowBlock(0, kept);
    }

    @Override
    public LinearOperator preconditioner() {
        return m;
    }

    @Override
    public Matrix nullSpace() {
        return equilibrated.nullSpace();
    }

    @Override
    public Matrix applyAdjointQ(Matrix b, Scratch scratch) {
        Matrix padded = Dense.zeroPadded(b, rows, b.columns(), scratch);
        Matrix c = Matrix.zeros(b.type(), 0, b.columns(), scratch);
        for (Level level : levels) {
            Matrix own = level.own.applyAdjoint(
                    Selection.rows(padded, level.rows, scratch).toDense(scratch), scratch);
            Matrix stack = Dense.zeroPadded(c, level.merged.rows(), b.columns(), scratch);
            stack.rowBlock(c.rows(), own.rows()).copyFrom(own);
            c = level.merged.q().adjoint().times(stack, scratch).rowBlock(0, level.kept);
        }
        return c;
    }

    @Override
    public Matrix applyQ(Matrix z, Scratch scratch) {
        Matrix result = Matrix.zeros(z.type(), rows, z.columns(), scratch);
        Matrix c = z;
        for (Level level : levels.reversed()) {
            Matrix stack =
                    level.merged.q().times(Dense.zeroPadded(c, level.merged.steps(), z.columns(), scratch), scratch);
            int heavier = stack.rows() - level.own.r().rows();
            Selection.scatter(
                    level.own.apply(stack.rowBlock(heavier, stack.rows() - heavier), scratch), level.rows, result);
            c = stack.rowBlock(0, heavier);
        }
        return result;
    }
}
