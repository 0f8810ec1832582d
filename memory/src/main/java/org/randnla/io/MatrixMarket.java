package org.randnla.io;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.lang.foreign.Arena;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.io.InputSource;
import org.randnla.internal.io.PendingFile;
import org.randnla.internal.matrix.Finite;

/**
 * The Matrix Market text format: coordinate and array files; real, integer, complex and pattern fields; general,
 * symmetric, skew-symmetric and Hermitian storage; and vectors, which are read as columns.
 *
 * <p>A line may have 2²⁰ characters. A dimension may be 2³¹ − 1, and in a coordinate file at most 10⁸ plus 16 for each
 * entry, so that a few bytes cannot ask for gigabytes.
 */
public final class MatrixMarket {
    private MatrixMarket() {}

    /**
     * Reads a file, gzipped or not. Symmetric, skew-symmetric and Hermitian storage is expanded to both triangles, and
     * the entries of a pattern are 1.
     *
     * @return a float64 or complex128 matrix in {@code arena}: for a coordinate file a CSR {@link SparseMatrix}, in
     *     which repeated entries are summed, and for an array file a column-major {@link Matrix}
     * @throws MatrixFormatException if the file is malformed, past a limit, or has a value that is not finite
     * @throws IllegalArgumentException if the machine lacks the memory
     */
    public static StoredMatrix read(Path path, Arena arena) throws IOException {
        try (InputSource source = InputSource.open(path, MatrixFormatException::new)) {
            MatrixMarketTokenizer tokens = new MatrixMarketTokenizer(source);
            return new MatrixMarketBody(MatrixMarketHeader.read(tokens, source.maxBytes()), tokens).read(arena);
        }
    }

    /**
     * Writes a sparse matrix as a coordinate file, or a dense one as an array file, in general storage and with the
     * digits that give back the same values. It replaces any file at {@code path} atomically, and never gzips.
     *
     * @throws IllegalArgumentException if an entry is NaN or infinite
     */
    public static void write(Path path, StoredMatrix a) throws IOException {
        Finite.checkEntries("the matrix", a);
        ElementType type = a.type();
        String kind = (type.isComplex() ? " complex" : " real") + " general\n" + a.rows() + " " + a.columns();
        PendingFile.write(path, stream -> {
            Writer out = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.US_ASCII));
            switch (a) {
                case SparseMatrix sparse -> {
                    out.write("%%MatrixMarket matrix coordinate" + kind + " " + a.storedEntries() + "\n");
                    writeEntries(sparse, out);
                }
                case Matrix dense -> {
                    out.write("%%MatrixMarket matrix array" + kind + "\n");
                    for (int j = 0; j < a.columns(); j++) {
                        for (int i = 0; i < a.rows(); i++) {
                            out.write(value(type, dense.getReal(i, j), dense.getImaginary(i, j)));
                        }
                    }
                }
            }
            out.flush();
        });
    }

    private static void writeEntries(SparseMatrix a, Writer out) throws IOException {
        try {
            a.forEach((row, column, real, imaginary) -> {
                try {
                    out.write((row + 1) + " " + (column + 1) + " " + value(a.type(), real, imaginary));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private static String value(ElementType type, double real, double imaginary) {
        return real + (type.isComplex() ? " " + imaginary : "") + "\n";
    }
}
