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
 * A matrix A and right-hand sides B, with the same number of rows and the same type.
 *
 * @param a A, which is made complex if B is
 * @param b B, in A's precision
 */
record SystemInputs(Input a, Input b) {
    static SystemInputs of(Input a, Input given, Arena arena) {
        Input b = given.withRowsOf(a);
        ElementType type = b.matrix().type().isComplex()
                ? a.matrix().type().toComplex()
                : a.matrix().type();
        if (type.isSingle() && !b.matrix().type().isSingle()) {
            b = b.changed(b.matrix(), "rounded to single precision, as the matrix is");
        }
        Finite.requireFinite(b.name(), b.matrix());
        return new SystemInputs(a.in(type, arena), b.in(type, arena));
    }

    Matrix denseB(Arena arena) {
        return Operators.entriesOf(b.matrix(), arena);
    }

    /** Writes a result with a column for each of B's, as a 1-D array if B is one. */
    void write(OutputFiles files, String name, Matrix x) throws IOException {
        files.write(name, b.oneDimensional() ? path -> Npy.writeVector(path, x) : path -> Npy.write(path, x));
    }
}
