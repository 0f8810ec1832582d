package org.randnla.cli.input;

import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.io.InputSource;
import org.randnla.internal.matrix.Finite;
import org.randnla.io.MatrixFormatException;
import org.randnla.io.MatrixMarket;
import org.randnla.io.Npy;

/**
 * A command's matrix, from a file whose format is known by its content.
 *
 * @param oneDimensional whether it is a vector that NumPy would load in one dimension
 * @param notes what was skipped in the file
 */
public record Input(String name, StoredMatrix matrix, boolean oneDimensional, List<String> notes) {
    /** A mapped file up to this size is paged in before the clock starts. */
    private static final long PRELOADED_BYTES = 2L << 30;

    /** Reads a file, a pipe, or standard input if the path is {@code -}. */
    public static Input read(Path path, @Nullable Integer skipRows, Arena arena) throws IOException {
        String name = Pipes.nameOf(path);
        if (!Pipes.isPipe(path)) {
            return readFile(name, path, skipRows, arena);
        }
        try (InputStream in = Pipes.open(path)) {
            return Pipes.spooled(name, in, file -> readFile(name, file, skipRows, arena));
        }
    }

    private static Input readFile(String name, Path path, @Nullable Integer skipRows, Arena arena) throws IOException {
        List<String> notes = new ArrayList<>();
        StoredMatrix matrix;
        boolean oneDimensional;
        try (InputSource source = InputSource.open(path, MatrixFormatException::new)) {
            Format format = Format.of(source);
            oneDimensional = format.hasOneDimensionalVectors(source);
            matrix = switch (format) {
                case NPY -> Npy.isMappable(path) ? preloaded(Npy.map(path, arena)) : Npy.read(path, arena);
                case MARKET -> MatrixMarket.read(path, arena);
                case TEXT -> DelimitedText.read(path, skipRows, notes::add, arena);
            };
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
        if (matrix.rows() == 0 || matrix.columns() == 0) {
            throw new MatrixFormatException(path, 0, "the matrix is empty: " + matrix.rows() + "x" + matrix.columns());
        }
        return new Input(name, matrix, oneDimensional && Math.min(matrix.rows(), matrix.columns()) == 1, notes);
    }

    private static Matrix preloaded(Matrix mapped) {
        if (mapped.storedEntries() > 0 && mapped.segment().byteSize() <= PRELOADED_BYTES) {
            mapped.segment().load();
        }
        return mapped;
    }

    /** The same input in a precision, or as it is if none is given. */
    public Input in(@Nullable Precision precision, Arena arena) {
        return precision == null ? this : in(precision.of(matrix.type()), arena);
    }

    /** The same input with entries of a type. */
    public Input in(ElementType type, Arena arena) {
        if (type == matrix.type()) {
            return this;
        }
        try {
            return new Input(name, matrix.convert(type, arena), oneDimensional, notes);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
    }

    /** The same input with another matrix, and a note that says what changed. */
    public Input changed(StoredMatrix other, String note) {
        return new Input(
                name,
                other,
                oneDimensional,
                Stream.concat(notes.stream(), Stream.of(note)).toList());
    }

    /** This input with a row for each of another's. One row of the right length is taken for a column. */
    public Input withRowsOf(Input other) {
        int rows = other.matrix.rows();
        if (matrix.rows() == rows) {
            return this;
        }
        if (matrix.rows() == 1 && matrix.columns() == rows) {
            return changed(matrix.transpose(), "took its one row for a column");
        }
        throw new IllegalArgumentException(
                name + " has " + matrix.rows() + " rows, but " + other.name + " has " + rows);
    }

    /** This input, after checking that its entries are real and finite. */
    public Input realAndFinite() {
        if (matrix.type().isComplex()) {
            throw new IllegalArgumentException(name + " must be real, but is " + matrix.type());
        }
        Finite.requireFinite(name, matrix);
        return this;
    }
}
