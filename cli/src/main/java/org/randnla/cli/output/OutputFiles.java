package org.randnla.cli.output;

import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.io.PendingFile;
import org.randnla.io.Npy;

/**
 * The files that a command writes. Their paths are checked before the work starts, and none replaces an old file until
 * all are complete.
 */
public final class OutputFiles implements Closeable {
    private final @Nullable Path folder;
    private final @Nullable Path plot;
    private final Map<Path, PendingFile> pending = new LinkedHashMap<>();

    /** Writes one file. */
    @FunctionalInterface
    public interface Writer {
        void writeTo(Path path) throws IOException;
    }

    /** Plans {@code names} in a folder, and a plot; either may be absent. Nothing is created yet. */
    public OutputFiles(@Nullable Path folder, List<String> names, @Nullable Path plot, List<Path> inputs)
            throws IOException {
        this.folder = folder;
        this.plot = plot;
        if (folder != null) {
            for (String name : names) {
                check(folder.resolve(name), inputs);
            }
        }
        if (plot != null) {
            Plot.checkName(plot);
            check(plot, inputs);
        }
    }

    private static void check(Path target, List<Path> inputs) throws IOException {
        if (Files.exists(target)) {
            if (!Files.isRegularFile(target)) {
                throw new IllegalArgumentException(target + " exists and is not a regular file");
            }
            for (Path input : inputs) {
                if (Files.exists(input) && Files.isSameFile(target, input)) {
                    throw new IllegalArgumentException("the output " + target + " would replace the input");
                }
            }
        }
        Path ancestor = target.toAbsolutePath().getParent();
        while (ancestor != null && !Files.exists(ancestor)) {
            ancestor = ancestor.getParent();
        }
        if (ancestor != null && !Files.isDirectory(ancestor)) {
            throw new FileAlreadyExistsException(ancestor.toString());
        }
        if (ancestor != null && !Files.isWritable(ancestor)) {
            throw new AccessDeniedException(ancestor.toString());
        }
    }

    /** Writes a file of the folder, if there is one, under a temporary name. */
    public void write(String name, Writer writer) throws IOException {
        if (folder != null) {
            writer.writeTo(temporaryFor(folder.resolve(name)));
        }
    }

    /** As {@link #write}, for a 1-D array in the real type of a precision. */
    public void writeValues(String name, double[] values, ElementType type, Arena arena) throws IOException {
        write(
                name,
                path -> Npy.writeVector(
                        path, Matrix.copyOf(values, type.toReal(), values.length, 1, Order.COLUMN_MAJOR, arena)));
    }

    /** Whether a plot was asked for. */
    public boolean wantsPlot() {
        return plot != null;
    }

    /** Writes the plot, if one was asked for, under a temporary name. */
    public void plot(Plot picture) throws IOException {
        Path target = plot;
        if (target != null) {
            PendingFile.write(temporaryFor(target), out -> picture.draw(target, out));
        }
    }

    private Path temporaryFor(Path target) throws IOException {
        Path parent = target.toAbsolutePath().getParent();
        if (parent != null && !Files.isDirectory(parent)) {
            Files.createDirectories(parent);
        }
        PendingFile file = new PendingFile(target);
        pending.put(target, file);
        return file.draft();
    }

    /** Renames every temporary file to its target, and returns the targets. */
    public List<String> commit() throws IOException {
        List<String> names = new ArrayList<>();
        for (Map.Entry<Path, PendingFile> entry : pending.entrySet()) {
            entry.getValue().commit();
            names.add(entry.getKey().toString());
        }
        return names;
    }

    @Override
    public void close() throws IOException {
        for (PendingFile file : pending.values()) {
            file.close();
        }
    }
}
