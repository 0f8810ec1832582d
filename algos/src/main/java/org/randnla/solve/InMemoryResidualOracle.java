package org.randnla.solve;

import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.LeastSquaresGradient;
import org.randnla.support.leastsquares.ResidualOracle;

/**
 * The misfit of a problem that is in memory.
 *
 * @param room a block like B, which is overwritten
 */
record InMemoryResidualOracle(LinearOperator t, RightHandSides sides, Matrix room) implements ResidualOracle {
    private static final int MOST_PRECISE_SIDES = 4;

    @Override
    public double[] gradient(Matrix x, Matrix g) {
        room.copyFrom(sides.b());
        LeastSquaresGradient.compute(t, x, room, g);
        return Columns.norms(room);
    }

    @Override
    public boolean preciseGradient(Matrix x, Matrix g) {
        if (t instanceof StoredMatrix stored && !t.type().isComplex() && x.columns() <= MOST_PRECISE_SIDES) {
            LeastSquaresGradient.computePrecisely(stored, x, sides.b(), g);
            return true;
        }
        return false;
    }

    @Override
    public double sideNorm(int column) {
        return sides.norm(column);
    }
}
