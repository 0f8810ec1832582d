package org.randnla.cli.input;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.randnla.internal.io.InputSource;
import org.randnla.io.MatrixFormatException;
import org.randnla.io.MatrixReceiver;
import org.randnla.io.MatrixStream;

/** A command's matrix, in blocks or entries. Delimited text states no size, so it is counted first, from a pipe by way of a file. */
public final class StreamedInput {
    private StreamedInput() {}

    /** What messages call the input. */
    public static String nameOf(Path path) {
        return Pipes.nameOf(path);
    }

    /** Reads a file, a pipe, or standard input if the path is {@code -}, and returns what was skipped. */
    public static List<String> read(Path path, @Nullable Integer skipRows, MatrixReceiver receiver) throws IOException {
        if (!Pipes.isPipe(path)) {
            return readFile(path, skipRows, receiver);
        }
        String name = Pipes.nameOf(path);
        try (InputSource source = InputSource.of(Path.of(name), Pipes.open(path), MatrixFormatException::new)) {
            if (Format.of(source) == Format.TEXT) {
                return Pipes.spooled(name, source.stream(), file -> readFile(file, skipRows, receiver));
            }
            MatrixStream.read(source.stream(), name, receiver);
            return List.of();
        }
    }

    private static List<String> readFile(Path path, @Nullable Integer skipRows, MatrixReceiver receiver)
            throws IOException {
        List<String> notes = new ArrayList<>();
        try (InputSource source = InputSource.open(path, MatrixFormatException::new)) {
            if (Format.of(source) == Format.TEXT) {
                DelimitedText.stream(path, skipRows, notes::add, receiver);
            } else {
                MatrixStream.read(path, receiver);
            }
        }
        return notes;
    }
}
