package org.randnla.io;

import static org.randnla.internal.io.Decimals.quote;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.randnla.ElementType;

/**
 * The banner and size line of a Matrix Market file.
 *
 * @param entries the number of data lines that follow
 */
record MatrixMarketHeader(
        boolean vector, boolean coordinate, Field field, Symmetry symmetry, int rows, int columns, long entries) {
    private static final long BASE_DIMENSION_LIMIT = 100_000_000;
    private static final long DIMENSION_PER_ENTRY = 16;

    enum Field {
        REAL,
        DOUBLE,
        INTEGER,
        UNSIGNED_INTEGER,
        COMPLEX,
        PATTERN
    }

    enum Symmetry {
        GENERAL,
        SYMMETRIC,
        SKEW_SYMMETRIC,
        HERMITIAN
    }

    ElementType type() {
        return field == Field.COMPLEX ? ElementType.COMPLEX128 : ElementType.FLOAT64;
    }

    /** Reads the header, and refuses one that declares more than {@code maxBytes} could hold. */
    static MatrixMarketHeader read(MatrixMarketTokenizer tokens, long maxBytes) throws IOException {
        if (!tokens.nextLine()) {
            throw tokens.formatError("the file is empty");
        }
        String banner = tokens.word("banner");
        if (!banner.matches("(?i)%%?MatrixMarket")) {
            throw tokens.formatError("expected the banner %%MatrixMarket, but found " + quote(banner));
        }
        boolean vector = choice(tokens, "object", List.of("matrix", "vector")) == 1;
        boolean coordinate = choice(tokens, "format", List.of("array", "coordinate")) == 1;
        Field field = choice(tokens, "field", Field.values());
        Symmetry symmetry = choice(tokens, "symmetry", Symmetry.values());
        tokens.endOfLine();
        if (vector && symmetry != Symmetry.GENERAL) {
            throw tokens.formatError("a vector cannot be " + spelling(symmetry));
        }
        if (field == Field.PATTERN && !coordinate) {
            throw tokens.formatError("an array file cannot have the field pattern");
        }

        if (!tokens.nextData()) {
            throw tokens.formatError("the file ends before its size line");
        }
        long rows = tokens.integer("number of rows", 0, Integer.MAX_VALUE);
        long columns = vector ? 1 : tokens.integer("number of columns", 0, Integer.MAX_VALUE);
        if (symmetry != Symmetry.GENERAL && rows != columns) {
            throw tokens.formatError(
                    "a " + spelling(symmetry) + " matrix must be square, but is " + rows + "x" + columns);
        }
        long entries = coordinate
                ? tokens.integer("number of entries", 0, Long.MAX_VALUE)
                : switch (symmetry) {
                    case GENERAL -> rows * columns;
                    case SYMMETRIC, HERMITIAN -> rows * (rows + 1) / 2;
                    case SKEW_SYMMETRIC -> rows * (rows - 1) / 2;
                };
        tokens.endOfLine();
        if (entries > maxBytes / 2) {
            throw tokens.formatError("the header declares " + entries + " entries, more than the file can hold");
        }
        if (coordinate && Math.max(rows, columns) > BASE_DIMENSION_LIMIT + DIMENSION_PER_ENTRY * entries) {
            throw tokens.formatError("the size " + rows + "x" + columns + " is past the limit of "
                    + BASE_DIMENSION_LIMIT + " plus " + DIMENSION_PER_ENTRY + " for each entry");
        }
        return new MatrixMarketHeader(vector, coordinate, field, symmetry, (int) rows, (int) columns, entries);
    }

    private static <E extends Enum<E>> E choice(MatrixMarketTokenizer tokens, String what, E[] values)
            throws IOException {
        return values[
                choice(
                        tokens,
                        what,
                        List.of(values).stream()
                                .map(MatrixMarketHeader::spelling)
                                .toList())];
    }

    private static int choice(MatrixMarketTokenizer tokens, String what, List<String> known) throws IOException {
        String word = tokens.word(what);
        int index = known.indexOf(word.toLowerCase(Locale.ROOT));
        if (index < 0) {
            throw tokens.formatError("the " + what + " " + quote(word) + " is none of " + String.join(", ", known));
        }
        return index;
    }

    static String spelling(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
