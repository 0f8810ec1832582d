package org.randnla.internal.io;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;

/** A file that is written beside its target and then renamed, so the target is always the old file or the new one. */
public final class PendingFile implements Closeable {
    private final Path target;
    private final Path draft;

    /** Writes a file's content. */
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Creates nothing yet. */
    public PendingFile(Path path) throws IOException {
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            throw new FileSystemException(path.toString(), null, "exists and is not a regular file");
        }
        target = Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
        draft = target.resolveSibling(
                ".randnla-%016x.part".formatted(ThreadLocalRandom.current().nextLong()));
        Path folder = draft.getParent();
        if (folder == null || !Files.isDirectory(folder)) {
            throw new NoSuchFileException(path.toString(), null, "its folder does not exist");
        }
    }

    /** Replaces {@code target} with {@code content}, or leaves it as it was. */
    public static void write(Path target, Content content) throws IOException {
        try (PendingFile file = new PendingFile(target)) {
            try (FileChannel channel =
                    FileChannel.open(file.draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
                OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
                content.writeTo(out);
                out.flush();
                channel.force(false);
            }
            file.commit();
        }
    }

    /** Where to write. */
    public Path draft() {
        return draft;
    }

    /** Puts the draft in the target's place. */
    public void commit() throws IOException {
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    }

    /** Removes a draft that was not committed. */
    @Override
    public void close() throws IOException {
        Files.deleteIfExists(draft);
    }
}
