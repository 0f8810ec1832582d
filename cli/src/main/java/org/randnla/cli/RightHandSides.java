package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.cli.input.Input;
import org.randnla.cli.output.OutputFiles;
import org.randnla.internal.matrix.Finite;
import org.randnla.io.Npy;
import org.randnla.support.operator.Operators;

/**
 * A block that is read beside A and has a row for each of A's.
 *
 * @param a A, which a complex block makes complex
 * @param b the block, in A's precision
 */
record RightHandSides(Input a, Input b) {
    static RightHandSides fitting(Input a, Input given, Arena arena) {
        Input b = given.withRowsOf(a);
        ElementType type = b.matrix().type().isComplex()
                ? a.matrix().type().toComplex()
                : a.matrix().type();
        if (type.isSingle() && !b.matrix().type().isSingle()) {
            b = b.changed(b.matrix(), "rounded to single precision, as the matrix is");
        }
        Finite.requireFinite(b.name(), b.matrix());
        return new RightHandSides(a.in(type, arena), b.in(type, arena));
    }

    Matrix dense(Arena arena) {
        return Operators.entriesOf(b.matrix(), arena);
    }

    /** Drafts an answer with a column for each of B's, in one dimension if B has one. */
    void write(OutputFiles files, String name, Matrix x) throws IOException {
        files.write(name, b.flat() ? path -> Npy.writeVector(path, x) : path -> Npy.write(path, x));
    }
}
