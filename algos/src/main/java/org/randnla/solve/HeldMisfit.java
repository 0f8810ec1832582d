package org.randnla.solve;

import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.dense.Columns;
import org.randnla.internal.dense.Gradient;
import org.randnla.support.solve.Misfit;

/**
 * The misfit of a problem that is in memory.
 *
 * @param room a block like B, which is overwritten
 */
record HeldMisfit(LinearOperator t, Sides sides, Matrix room) implements Misfit {
    private static final int MOST_PRECISE_SIDES = 4;

    @Override
    public double[] gradient(Matrix x, Matrix g) {
        room.copyFrom(sides.b());
        Gradient.compute(t, x, room, g);
        return Columns.norms(room);
    }

    @Override
    public boolean preciseGradient(Matrix x, Matrix g) {
        if (t instanceof StoredMatrix stored && !t.type().isComplex() && x.columns() <= MOST_PRECISE_SIDES) {
            Gradient.computePrecisely(stored, x, sides.b(), g);
            return true;
        }
        return false;
    }

    @Override
    public double sideNorm(int column) {
        return sides.norm(column);
    }
}
