package org.randnla.cli.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.dense.Synthetic;
import org.randnla.internal.io.Source;
import org.randnla.io.MatrixFormatException;
import org.randnla.io.MatrixMarket;
import org.randnla.io.Npy;

/**
 * A command's matrix, from a file whose format is known by its content.
 *
 * @param notes what was skipped in the file
 */
public record Input(String name, StoredMatrix matrix, List<String> notes) {
    private static final int SNIFFED_BYTES = 4096;

    /** Also a damaged banner, or one under comments: as delimited text, the file would be misread in silence. */
    private static final Pattern MARKET =
            Pattern.compile("(?i)%matrixmarket|matrix\\W?market\\W+\\w+\\W+(coordinate|array)|\\A\\s*%%");

    /** A mapped file up to this size is brought in before the clock starts. */
    private static final long PRELOADED_BYTES = 2L << 30;

    /** A sparse 2000×500 matrix with singular values 1/j: fifty random blocks, interleaved, that share them out. */
    public static Input sample(Arena arena) {
        int blocks = 50;
        try (SparseBuilder builder = SparseMatrix.builder(ElementType.FLOAT64, 40 * blocks, 10 * blocks)) {
            for (int b = 0; b < blocks; b++) {
                int first = b + 1;
                double[] sigma = Synthetic.spectrum(10, j -> 1.0 / (first + blocks * (j - 1)));
                Matrix block = Synthetic.withSpectrum(ElementType.FLOAT64, 40, 10, sigma, b, arena);
                for (int i = 0; i < block.rows(); i++) {
                    for (int j = 0; j < block.columns(); j++) {
                        builder.add(i * blocks + b, j * blocks + b, block.get(i, j));
                    }
                }
            }
            return new Input("the sample", builder.build(arena), List.of());
        }
    }

    /** Reads a file, a pipe, or standard input if the path is {@code -}. */
    public static Input read(Path path, @Nullable Integer skipRows, Arena arena) throws IOException {
        boolean standard = path.toString().equals("-");
        if (!standard && (Files.isRegularFile(path) || Files.isDirectory(path) || !Files.exists(path))) {
            return readFile(path.toString(), path, skipRows, arena);
        }
        // The readers look at a file more than once, which a pipe does not allow.
        String name = standard ? "standard input" : path.toString();
        Path spool = Files.createTempFile("randnla", ".input");
        try {
            try (InputStream in = standard ? System.in : Files.newInputStream(path);
                    OutputStream out = Files.newOutputStream(spool)) {
                in.transferTo(out);
            }
            return readFile(name, spool, skipRows, arena);
        } catch (IOException e) {
            throw new IOException(String.valueOf(e.getMessage()).replace(spool.toString(), name), e);
        } finally {
            Files.deleteIfExists(spool);
        }
    }

    private static Input readFile(String name, Path path, @Nullable Integer skipRows, Arena arena) throws IOException {
        String start;
        try (Source source = Source.open(path)) {
            start = new String(source.peek(SNIFFED_BYTES), ISO_8859_1);
        }
        List<String> notes = new ArrayList<>();
        StoredMatrix matrix;
        try {
            if (start.startsWith("\u0093NUMPY")) {
                matrix = Npy.isMappable(path) ? preloaded(Npy.map(path, arena)) : Npy.read(path, arena);
            } else if (start.startsWith("PK\3\4")) {
                throw new MatrixFormatException(
                        path, 0, "it is a zip archive, such as .npz or .xlsx; extract the matrix first");
            } else if (MARKET.matcher(start.replace("\0", "").replaceFirst("^[\u0080-\u00ff]+", ""))
                    .find()) {
                matrix = MatrixMarket.read(path, arena);
            } else {
                matrix = DelimitedText.read(path, skipRows, notes::add, arena);
            }
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
        if (matrix.rows() == 0 || matrix.columns() == 0) {
            throw new MatrixFormatException(path, 0, "the matrix is empty: " + matrix.rows() + "x" + matrix.columns());
        }
        return new Input(name, matrix, notes);
    }

    private static Matrix preloaded(Matrix mapped) {
        if (mapped.storedEntries() > 0 && mapped.segment().byteSize() <= PRELOADED_BYTES) {
            mapped.segment().load();
        }
        return mapped;
    }

    /** The same input in a precision, or as it is if none is given. */
    public Input in(@Nullable Precision precision, Arena arena) {
        if (precision == null || precision.of(matrix.type()) == matrix.type()) {
            return this;
        }
        try {
            return new Input(name, matrix.convert(precision.of(matrix.type()), arena), notes);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
    }

    /** The name without its folders. */
    public String shortName() {
        return Objects.toString(Path.of(name).getFileName(), name);
    }
}
