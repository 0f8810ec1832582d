package org.randnla.cli.input;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.randnla.internal.io.InputSource;
import org.randnla.internal.io.LineReader;
import org.randnla.io.MatrixFormatException;

/** The lines of delimited text that are neither blank nor comments. */
final class TextRows implements Closeable {
    /** Enough for some millions of columns. */
    private static final int LONGEST_LINE = 1 << 26;

    private final InputSource source;
    private final LineReader lines;
    private final long skipped;
    private long comments;
    private long blanks;

    /** Starts after the first {@code skipped} lines. */
    TextRows(Path path, long skipped) throws IOException {
        this.source = InputSource.open(path, MatrixFormatException::new);
        this.skipped = skipped;
        try {
            this.lines = new LineReader(source, LONGEST_LINE);
        } catch (IOException e) {
            source.close();
            throw e;
        }
    }

    @Nullable
    String next() throws IOException {
        try {
            for (String line = lines.next(); line != null; line = lines.next()) {
                if (lines.number() <= skipped) {
                    continue;
                }
                if (line.indexOf('\0') >= 0) {
                    throw formatError("the file holds binary data, and is not .npy, Matrix Market or delimited text");
                }
                if (line.isBlank()) {
                    blanks++;
                } else if (isComment(line.stripLeading())) {
                    comments++;
                } else {
                    return line;
                }
            }
            return null;
        } catch (LineReader.TooLongException e) {
            throw formatError(String.valueOf(e.getMessage()));
        }
    }

    /** A spreadsheet's errors, such as #N/A and #DIV/0!, are cells. */
    private static boolean isComment(String line) {
        return line.startsWith("%") || (line.startsWith("#") && !line.matches("#(N/A|[A-Z/0]+[!?]).*"));
    }

    /** The number of the last line, from 1. */
    long number() {
        return lines.number();
    }

    long comments() {
        return comments;
    }

    long blanks() {
        return blanks;
    }

    MatrixFormatException formatError(String cause) {
        return new MatrixFormatException(source.path(), lines.number(), cause);
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
