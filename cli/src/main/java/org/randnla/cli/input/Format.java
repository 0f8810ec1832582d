package org.randnla.cli.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.regex.Pattern;
import org.randnla.internal.io.InputSource;
import org.randnla.io.MatrixFormatException;

/** The formats of input, which are known by their first bytes. */
enum Format {
    NPY,
    MARKET,
    TEXT;

    private static final int SNIFFED_BYTES = 4096;

    /** Also a damaged banner, or one under comments: as delimited text, the file would be silently misread. */
    private static final Pattern BANNER =
            Pattern.compile("(?i)%matrixmarket|matrix\\W?market\\W+\\w+\\W+(coordinate|array)|\\A\\s*%%");

    private static final Pattern TWO_DIMENSIONS = Pattern.compile("\\A[^}]*shape[^(]*\\(\\s*\\d+L?\\s*,\\s*\\d");

    static Format of(InputSource source) throws IOException {
        String start = start(source);
        if (start.startsWith("\u0093NUMPY")) {
            return NPY;
        }
        if (start.startsWith("PK\3\4")) {
            throw new MatrixFormatException(
                    source.path(), 0, "it is a zip archive, such as .npz or .xlsx; extract the matrix first");
        }
        return BANNER.matcher(start.replace("\0", "").replaceFirst("^[\u0080-\u00ff]+", ""))
                        .find()
                ? MARKET
                : TEXT;
    }

    /** Whether NumPy would load a single row or column of this source in one dimension. */
    boolean hasOneDimensionalVectors(InputSource source) throws IOException {
        return this == TEXT
                || (this == NPY && !TWO_DIMENSIONS.matcher(start(source)).find());
    }

    private static String start(InputSource source) throws IOException {
        return new String(source.peek(SNIFFED_BYTES), ISO_8859_1);
    }
}
