package org.randnla.factor;

import java.lang.foreign.Arena;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.qr.Blocking;
import org.randnla.support.qr.EarlyStop;

/**
 * The blocked steps of randUTV (§16.7), which drive a copy of A to upper trapezoidal form.
 *
 * <p>U and V are each a product of block reflectors and a block diagonal of small rotations. They are kept in that form
 * and multiplied out at the end, from the last block to the first, which saves a third of the flops of accumulating.
 */
final class UtvSweep {
    /**
     * U or V before it is formed: its reflectors, whose vectors lie in {@code vectorArena}, and its rotations side by
     * side.
     */
    private record ImplicitFactor(Reflectors reflectors, Matrix rotations, Arena vectorArena) {
        ImplicitFactor(Matrix vectors, Arena vectorArena, int block, Arena arena) {
            this(
                    new Reflectors(vectors, Matrix.zeros(vectors.type(), block, vectors.columns(), arena)),
                    Matrix.zeros(vectors.type(), block, vectors.columns(), arena),
                    vectorArena);
        }

        /** Factors the panel of vectors that starts on the diagonal at {@code first}. */
        Reflectors reflect(int first, int width) {
            return Lapack.qrInPlace(panel(first, width), reflectors.t().block(0, first, width, width));
        }

        Matrix panel(int first, int width) {
            return reflectors.v().block(first, first, reflectors.v().rows() - first, width);
        }

        Matrix rotation(int first, int width) {
            return rotations.block(0, first, width, width);
        }
    }

    private final Matrix t;
    private final EarlyStop stop;
    private final int block;
    private final int oversampling;
    private final int powerSteps;
    private final ImplicitFactor left;
    private final ImplicitFactor right;
    private final Matrix rowSample;
    private final Matrix columnSample;
    private int done;

    /** The copy of A goes to {@code leftArena}, and the right reflectors to {@code rightArena}. */
    UtvSweep(
            Matrix a,
            EarlyStop stop,
            Blocking blocking,
            int powerSteps,
            Arena leftArena,
            Arena rightArena,
            Scratch scratch) {
        int steps = stop.maxSteps(a);
        this.stop = stop;
        this.t = a.toDense(leftArena);
        this.block = Math.clamp(steps, 1, blocking.sizeFor(a, stop.target()));
        this.oversampling = Math.min(blocking.oversampling(), Math.min(a.rows(), a.columns()));
        this.powerSteps = powerSteps;
        this.left = new ImplicitFactor(t.columnBlock(0, steps), leftArena, block, scratch);
        this.right =
                new ImplicitFactor(Matrix.zeros(a.type(), a.columns(), steps, rightArena), rightArena, block, scratch);
        this.rowSample = Matrix.zeros(a.type(), a.columns(), block + this.oversampling, scratch);
        this.columnSample = Matrix.zeros(a.type(), a.rows(), block + this.oversampling, scratch);
    }

    /** Takes steps until the rank or the tolerance is reached. */
    EarlyStop.Kept run(RunContext context) {
        int steps = stop.maxSteps(t);
        while (stop.continues(t, done)) {
            context.advance(stop.progress(t, done));
            step(Math.min(block, steps - done), context.forStep(done));
        }
        return stop.keep(t, done);
    }

    private void step(int width, RunContext context) {
        Matrix trailing = EarlyStop.trailing(t, done);
        if (width < trailing.columns()) {
            findDominantRowSpace(trailing, context, right.panel(done, width));
            right.reflect(done, width).applyOnTheRightInPlace(t.columnBlock(done, trailing.columns()));
        }
        Matrix rest = trailing.columnBlock(width, trailing.columns() - width);
        left.reflect(done, width).applyAdjointInPlace(rest);
        diagonalize(trailing.block(0, 0, width, width), rest.rowBlock(0, width), t.block(0, done, done, width));
        done += width;
    }

    /** Sets {@code basis} to the leading directions of (A*A)^q A*Ω. */
    private void findDominantRowSpace(Matrix a, RunContext context, Matrix basis) {
        int samples = Math.min(basis.columns() + oversampling, Math.min(a.rows(), a.columns()));
        Matrix y = rowSample.block(0, 0, a.columns(), samples);
        Matrix z = columnSample.block(0, 0, a.rows(), samples);
        Orthonormalizer orthonormalizer = new Orthonormalizer(context);
        try (Scratch scratch = Scratch.open()) {
            Matrix r = Matrix.zeros(a.type(), samples, samples, scratch);
            context.sample(a.adjoint(), y);
            for (int step = 0; step < powerSteps; step++) {
                orthonormalizer.condition(y, r);
                a.apply(y, z);
                orthonormalizer.condition(z, r);
                a.applyAdjoint(z, y);
            }
            if (samples == basis.columns()) {
                basis.copyFrom(y);
            } else {
                orthonormalizer.condition(y, r);
                y.apply(DenseSvd.of(r, scratch).u().columnBlock(0, basis.columns()), basis);
            }
        }
    }

    /** Replaces the triangle of a diagonal block with its singular values, and rotates the blocks beside it. */
    private void diagonalize(Matrix corner, Matrix beside, Matrix above) {
        int width = corner.rows();
        try (Scratch scratch = Scratch.open()) {
            DenseSvd svd = DenseSvd.of(Dense.upperTriangle(corner, scratch), scratch);
            for (int j = 0; j < width; j++) {
                corner.block(0, j, j, 1).clear();
                corner.set(j, j, svd.values()[j]);
            }
            left.rotation(done, width).copyFrom(svd.u());
            right.rotation(done, width).copyFrom(svd.v());
            Matrix rotated = Matrix.wrap(rowSample.segment(), t.type(), width, beside.columns(), Order.COLUMN_MAJOR);
            svd.u().applyAdjoint(beside, rotated);
            beside.copyFrom(rotated);
            rotated = columnSample.block(0, 0, above.rows(), width);
            above.apply(svd.v(), rotated);
            above.copyFrom(rotated);
        }
    }

    /** The first k rows of T, with zeros below the diagonal. */
    Matrix upperRows(int k, Arena arena) {
        return Dense.upperTriangle(t.rowBlock(0, k), arena);
    }

    /** The first k columns of U. This may overwrite T. */
    Matrix formU(int k, Arena arena) {
        return form(left, k, arena);
    }

    /** The first k columns of V. */
    Matrix formV(int k, Arena arena) {
        return form(right, k, arena);
    }

    /**
     * Touching new memory costs as much as a block step, so reflectors in the result's arena are overwritten with the
     * factor.
     */
    private Matrix form(ImplicitFactor implicit, int k, Arena arena) {
        Matrix vectors = implicit.reflectors().v();
        boolean inPlace = k == vectors.columns() && implicit.vectorArena().equals(arena);
        Matrix factor = inPlace ? vectors : Matrix.zeros(t.type(), vectors.rows(), k, arena);
        implicit.reflectors()
                .leading(done)
                .form(
                        factor,
                        (corner, j) -> corner.copyFrom(
                                implicit.rotation(j, corner.rows()).columnBlock(0, corner.columns())));
        return factor;
    }

    /** Overwrites X, of n rows, with VX. */
    void applyV(Matrix x) {
        for (int j = 0; j < done; j += block) {
            try (Scratch scratch = Scratch.open()) {
                Matrix rows = x.rowBlock(j, Math.min(block, done - j));
                rows.copyFrom(right.rotation(j, rows.rows()).times(rows, scratch));
            }
        }
        right.reflectors().leading(done).applyInPlace(x);
    }
}
