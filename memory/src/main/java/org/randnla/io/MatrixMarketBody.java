package org.randnla.io;

import java.io.IOException;
import java.lang.foreign.Arena;
import org.randnla.Matrix;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.SparseMatrix.EntryVisitor;
import org.randnla.StoredMatrix;
import org.randnla.io.MatrixMarketHeader.Field;
import org.randnla.io.MatrixMarketHeader.Symmetry;

/** Reads the entries of a Matrix Market file, and fills in those that its symmetry implies. */
final class MatrixMarketBody {
    private final MatrixMarketHeader header;
    private final MatrixMarketTokenizer tokens;
    private long linesRead;
    private long entriesEmitted;

    MatrixMarketBody(MatrixMarketHeader header, MatrixMarketTokenizer tokens) {
        this.header = header;
        this.tokens = tokens;
    }

    StoredMatrix read(Arena arena) throws IOException {
        return header.coordinate() ? readCoordinates(arena) : readArray(arena);
    }

    /** Passes the entries on. Repeats across the triangles cannot be seen then, so only one triangle may be listed. */
    void stream(MatrixReceiver receiver) throws IOException {
        receiver.begin(header.type(), header.rows(), header.columns());
        if (!header.coordinate()) {
            visitArray(receiver::entry);
        } else if (visitCoordinates(receiver::entry)) {
            throw tokens.formatError("the file is " + MatrixMarketHeader.spelling(header.symmetry())
                    + ", yet lists entries in both triangles; to be read once it must list one, or be general");
        }
    }

    private Matrix readArray(Arena arena) throws IOException {
        Matrix a = Matrix.zeros(header.type(), header.rows(), header.columns(), arena);
        visitArray(a::set);
        return a;
    }

    private void visitArray(EntryVisitor store) throws IOException {
        for (int j = 0; j < header.columns() && linesRead < header.entries(); j++) {
            int first = switch (header.symmetry()) {
                case GENERAL -> 0;
                case SYMMETRIC, HERMITIAN -> j;
                case SKEW_SYMMETRIC -> j + 1;
            };
            for (int i = first; i < header.rows(); i++) {
                nextEntry();
                readValue(i, j, store);
            }
        }
        expectEnd();
    }

    private SparseMatrix readCoordinates(Arena arena) throws IOException {
        try (SparseBuilder builder = SparseMatrix.builder(header.type(), header.rows(), header.columns())) {
            boolean mayRepeat = visitCoordinates(builder::add);
            SparseMatrix a = builder.build(arena);
            if (mayRepeat && a.storedEntries() < entriesEmitted) {
                throw tokens.formatError("the file is " + MatrixMarketHeader.spelling(header.symmetry())
                        + ", yet repeats entries across both triangles; list one triangle, or declare it general");
            }
            return a;
        }
    }

    /** Returns whether a file with a symmetry lists entries in both triangles. */
    private boolean visitCoordinates(EntryVisitor store) throws IOException {
        boolean above = false;
        boolean below = false;
        while (linesRead < header.entries()) {
            nextEntry();
            int i = (int) tokens.integer("row index", 1, header.rows()) - 1;
            int j = header.vector() ? 0 : (int) tokens.integer("column index", 1, header.columns()) - 1;
            readValue(i, j, store);
            above |= i < j;
            below |= i > j;
        }
        expectEnd();
        return header.symmetry() != Symmetry.GENERAL && above && below;
    }

    private void nextEntry() throws IOException {
        if (!tokens.nextData()) {
            throw tokens.formatError("the file ends after " + linesRead + " of its " + header.entries() + " entries");
        }
        linesRead++;
    }

    private void expectEnd() throws IOException {
        if (tokens.nextData()) {
            throw tokens.formatError(
                    "there are more entries than the " + header.entries() + " that the header declares");
        }
    }

    private void readValue(int i, int j, EntryVisitor store) throws MatrixFormatException {
        double real = switch (header.field()) {
            case PATTERN -> 1;
            case INTEGER -> (double) tokens.integer("value", Long.MIN_VALUE, Long.MAX_VALUE);
            case REAL, DOUBLE, UNSIGNED_INTEGER, COMPLEX -> tokens.real("value");
        };
        double imaginary = header.field() == Field.COMPLEX ? tokens.real("imaginary part") : 0;
        tokens.endOfLine();
        store.visit(i, j, real, imaginary);
        entriesEmitted++;
        if (header.symmetry() == Symmetry.GENERAL) {
            return;
        }
        double mirrorReal = header.symmetry() == Symmetry.SKEW_SYMMETRIC ? -real : real;
        double mirrorImaginary = header.symmetry() == Symmetry.SYMMETRIC ? imaginary : -imaginary;
        if (i != j) {
            store.visit(j, i, mirrorReal, mirrorImaginary);
            entriesEmitted++;
        } else if (mirrorReal != real || mirrorImaginary != imaginary) {
            throw tokens.formatError("the diagonal of a " + MatrixMarketHeader.spelling(header.symmetry())
                    + " matrix must be " + (header.symmetry() == Symmetry.HERMITIAN ? "real" : "zero"));
        }
    }
}
