package org.randnla.sketch;

import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;

/** Sketches any operator through its products with dense blocks, where an embedding has no faster way. */
final class OperatorSketch {
    /** The columns of A that are dense at a time: at most this many entries, unless that is below the minimum width. */
    private static final int BLOCK_ENTRIES = 1 << 22;

    private static final int MIN_WIDTH = 16;

    private OperatorSketch() {}

    /** Whether the arguments of {@code sketchInto} fit. What does not takes the general path, which says why. */
    static boolean fits(Embedding s, LinearOperator a, Matrix sketch) {
        return a.type() == s.type()
                && a.rows() == s.columns()
                && sketch.type() == s.type()
                && sketch.rows() == s.rows()
                && sketch.columns() == a.columns()
                && !sketch.isReadOnly();
    }

    /** Takes as few products with A as it can: one for each of A's columns, or of the sketch's rows. */
    static void byProducts(Embedding s, LinearOperator a, Matrix sketch) {
        if (!fits(s, a, sketch)) {
            throw new IllegalArgumentException("sketch must be a writable " + s.rows() + "x" + a.columns() + " "
                    + s.type() + " matrix, but is " + (sketch.isReadOnly() ? "a read-only " : "") + sketch);
        }
        try (Scratch scratch = Scratch.open()) {
            if (s.rows() <= a.columns()) {
                a.applyAdjoint(s.toDense(scratch).adjoint().asReadOnly(), sketch.adjoint());
                return;
            }
            int width = Math.min(a.columns(), Math.max(MIN_WIDTH, BLOCK_ENTRIES / Math.max(1, a.rows())));
            Matrix buffer = Matrix.zeros(a.type(), a.rows(), width, scratch);
            for (long first = 0; first < a.columns(); first += width) {
                Checks.notInterrupted();
                Matrix block = buffer.columnBlock(0, (int) Math.min(width, a.columns() - first));
                Selection.columnsInto(a, Selection.range((int) first, block.columns()), block);
                s.apply(block, sketch.columnBlock((int) first, block.columns()));
            }
        }
    }
}
