package org.randnla.internal.io;

import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** The numbered lines of a text in UTF-8 or UTF-16, with any line ending and a bound on their length. */
public final class LineReader {
    private final Reader reader;
    private final int maxLength;
    private final char[] buffer = new char[1 << 15];
    private final StringBuilder pending = new StringBuilder();
    private int position;
    private int limit;
    private boolean afterReturn;
    private long number;

    /** A line is longer than the bound. */
    public static final class TooLongException extends IOException {
        private static final long serialVersionUID = 1;

        TooLongException(int maxLength) {
            super("the line is longer than the limit of " + maxLength + " characters");
        }
    }

    public LineReader(InputSource source, int maxLength) throws IOException {
        this.reader = new InputStreamReader(source.stream(), encodingOf(source.peek(4)));
        this.maxLength = maxLength;
        if (refill() && buffer[0] == '\uFEFF') {
            position = 1;
        }
    }

    /** By the byte-order mark, or by the zero bytes that UTF-16 gives to ASCII. */
    private static Charset encodingOf(byte[] start) {
        if (start.length >= 2) {
            if ((start[0] == (byte) 0xFF && start[1] == (byte) 0xFE) || (start[0] != 0 && start[1] == 0)) {
                return StandardCharsets.UTF_16LE;
            }
            if ((start[0] == (byte) 0xFE && start[1] == (byte) 0xFF) || (start[0] == 0 && start[1] != 0)) {
                return StandardCharsets.UTF_16BE;
            }
        }
        return StandardCharsets.UTF_8;
    }

    /** The number of the line that was read last, from 1. */
    public long number() {
        return number;
    }

    /** The next line without its ending, or null after the last. */
    public @Nullable String next() throws IOException {
        pending.setLength(0);
        while (position < limit || refill()) {
            if (afterReturn && buffer[position] == '\n') {
                position++;
            }
            afterReturn = false;
            int start = position;
            while (position < limit && buffer[position] != '\n' && buffer[position] != '\r') {
                position++;
            }
            if (pending.length() + position - start > maxLength) {
                number++;
                throw new TooLongException(maxLength);
            }
            pending.append(buffer, start, position - start);
            if (position < limit) {
                afterReturn = buffer[position++] == '\r';
                number++;
                return pending.toString();
            }
        }
        if (pending.isEmpty()) {
            return null;
        }
        number++;
        return pending.toString();
    }

    private boolean refill() throws IOException {
        position = 0;
        limit = Math.max(0, reader.read(buffer));
        return limit > 0;
    }
}
