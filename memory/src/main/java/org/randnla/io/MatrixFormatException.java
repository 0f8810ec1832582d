package org.randnla.io;

import java.io.IOException;
import java.nio.file.Path;

/** A file is not a matrix that can be read. The message names the file, the line if it is text, and the cause. */
public final class MatrixFormatException extends IOException {
    private static final long serialVersionUID = 1;

    private final long line;

    /** An error on a line, counted from 1; or 0 for an error that has no line. */
    public MatrixFormatException(Path file, long line, String cause) {
        super(file + (line > 0 ? ", line " + line : "") + ": " + cause);
        this.line = line;
    }

    /** The line of the error, counted from 1, or 0 if it has none. */
    public long line() {
        return line;
    }
}
