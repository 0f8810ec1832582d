package org.randnla.internal.io;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * A file's content, inflated if its first bytes say that it is gzipped.
 *
 * @param maxBytes a bound on the length of the content, against which a header's claims are checked
 */
public record InputSource(Path path, InputStream stream, boolean gzipped, long maxBytes) implements Closeable {
    private static final int BUFFER = 1 << 16;

    /** Deflate cannot compress further than this. */
    private static final int MAX_COMPRESSION_RATIO = 1032;

    /** Longer than any stream, and in range when multiplied by the compression ratio. */
    private static final long UNKNOWN_LENGTH = 1L << 52;

    /** Makes the exception for a malformed file, whose class this package cannot name. */
    @FunctionalInterface
    public interface ExceptionFactory {
        IOException of(Path file, long line, String cause);
    }

    public static InputSource open(Path path, ExceptionFactory exceptions) throws IOException {
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            String reason = Files.isDirectory(path) ? "is a directory" : "is not a regular file";
            throw new FileSystemException(path.toString(), null, reason);
        }
        long size = Files.size(path);
        return of(path, Files.newInputStream(path), size, exceptions);
    }

    /** A stream of unknown length, with a name for messages. */
    public static InputSource of(Path name, InputStream in, ExceptionFactory exceptions) throws IOException {
        return of(name, in, UNKNOWN_LENGTH, exceptions);
    }

    /** Whether {@link #maxBytes} is the length itself. */
    public boolean isExact() {
        return !gzipped && maxBytes != UNKNOWN_LENGTH;
    }

    private static InputSource of(Path path, InputStream in, long size, ExceptionFactory exceptions)
            throws IOException {
        InputStream raw = new BufferedInputStream(size == UNKNOWN_LENGTH ? new AlwaysAvailableStream(in) : in, BUFFER);
        try {
            byte[] start = peek(raw, 2);
            if (start.length == 2 && start[0] == 0x1f && start[1] == (byte) 0x8b) {
                InputStream inflated = new BufferedInputStream(new NamedGzipStream(path, raw, exceptions), BUFFER);
                return new InputSource(path, inflated, true, size * MAX_COMPRESSION_RATIO);
            }
            return new InputSource(path, raw, false, size);
        } catch (IOException e) {
            raw.close();
            throw e instanceof ZipException || e instanceof EOFException ? damaged(path, e, exceptions) : e;
        }
    }

    /** The next bytes, which stay unread. */
    public byte[] peek(int count) throws IOException {
        return peek(stream, count);
    }

    private static byte[] peek(InputStream in, int count) throws IOException {
        in.mark(count);
        byte[] bytes = in.readNBytes(count);
        in.reset();
        return bytes;
    }

    @Override
    public void close() throws IOException {
        stream.close();
    }

    private static IOException damaged(Path path, IOException cause, ExceptionFactory exceptions) {
        String reason = cause instanceof EOFException ? "it ends too early" : cause.getMessage();
        return exceptions.of(path, 0, "the gzip data is damaged: " + reason);
    }

    /** Names the file when its compressed data is bad. */
    private static final class NamedGzipStream extends GZIPInputStream {
        private final Path path;
        private final ExceptionFactory exceptions;

        NamedGzipStream(Path path, InputStream raw, ExceptionFactory exceptions) throws IOException {
            super(raw, BUFFER);
            this.path = path;
            this.exceptions = exceptions;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            try {
                return super.read(bytes, offset, length);
            } catch (ZipException | EOFException e) {
                throw damaged(path, e, exceptions);
            }
        }
    }

    /**
     * Asking a pipe's channel what is available would seek in it, which fails. Gzip asks, to see if a member follows.
     */
    private static final class AlwaysAvailableStream extends FilterInputStream {
        AlwaysAvailableStream(InputStream in) {
            super(in);
        }

        @Override
        public int available() {
            return 1;
        }
    }
}
