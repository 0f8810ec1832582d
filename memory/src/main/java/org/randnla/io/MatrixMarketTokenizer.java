package org.randnla.io;

import static org.randnla.internal.io.Decimals.quote;

import java.io.IOException;
import java.nio.file.Path;
import org.randnla.internal.io.Decimals;
import org.randnla.internal.io.InputSource;
import org.randnla.internal.io.LineReader;

/** The words and numbers of a Matrix Market file, a line at a time. */
final class MatrixMarketTokenizer {
    private static final int MAX_LINE_LENGTH = 1 << 20;

    private final Path path;
    private final LineReader lines;
    private String line = "";
    private int position;

    MatrixMarketTokenizer(InputSource source) throws IOException {
        path = source.path();
        lines = new LineReader(source, MAX_LINE_LENGTH);
    }

    /** Moves to the next line that is not blank, and says whether there is one. */
    boolean nextLine() throws IOException {
        do {
            String next;
            try {
                next = lines.next();
            } catch (LineReader.TooLongException e) {
                throw formatError(String.valueOf(e.getMessage()));
            }
            if (next == null) {
                return false;
            }
            line = next;
            position = 0;
        } while (!hasWord());
        return true;
    }

    /** Moves to the next line that is neither blank nor a comment, and says whether there is one. */
    boolean nextData() throws IOException {
        while (nextLine()) {
            if (line.charAt(position) != '%') {
                return true;
            }
        }
        return false;
    }

    private boolean hasWord() {
        while (position < line.length() && isSpace(line.charAt(position))) {
            position++;
        }
        return position < line.length();
    }

    private static boolean isSpace(char c) {
        return c == ' ' || c == '\t' || c == '\f';
    }

    String word(String what) throws MatrixFormatException {
        if (!hasWord()) {
            throw formatError("the line ends before its " + what);
        }
        int start = position;
        while (position < line.length() && !isSpace(line.charAt(position))) {
            position++;
        }
        return line.substring(start, position);
    }

    long integer(String what, long min, long max) throws MatrixFormatException {
        String word = word(what);
        if (!Decimals.isInteger(word, 0)) {
            throw formatError("the " + what + " " + quote(word) + " is not an integer");
        }
        try {
            long value = Long.parseLong(word);
            if (value >= min && value <= max) {
                return value;
            }
        } catch (NumberFormatException pastSixtyFourBits) {
            throw formatError("the " + what + " " + quote(word) + " does not fit in 64 bits");
        }
        throw formatError("the " + what + " " + word + " is outside " + min + " to " + max);
    }

    double real(String what) throws MatrixFormatException {
        String word = word(what);
        double value = Decimals.parse(word);
        if (!Double.isFinite(value)) {
            throw formatError("the " + what + " " + quote(word)
                    + (Double.isNaN(value) ? " is not a finite number" : " is too large for float64"));
        }
        return value;
    }

    void endOfLine() throws MatrixFormatException {
        if (hasWord() && line.charAt(position) != '%') {
            throw formatError("unexpected " + quote(line.substring(position)) + " at the end of the line");
        }
    }

    MatrixFormatException formatError(String cause) {
        return new MatrixFormatException(path, lines.number(), cause);
    }
}
