package org.randnla.internal;

import java.lang.foreign.MemorySegment;
import java.util.concurrent.CancellationException;

/** Checks of arguments, whose messages name the argument and its value. */
public final class Checks {
    private Checks() {}

    /** Returns {@code value} if it is at least {@code min}. */
    public static int atLeast(String name, int value, int min) {
        if (value < min) {
            throw new IllegalArgumentException(name + " must be at least " + min + ", but is " + value);
        }
        return value;
    }

    /** Returns {@code value} if it lies between the bounds, inclusive. */
    public static int between(String name, long value, int min, int max) {
        if (value < min || value > max) {
            throw new IllegalArgumentException(name + " must be between " + min + " and " + max + ", but is " + value);
        }
        return (int) value;
    }

    /** Refuses a rank above that of any matrix of this shape. */
    public static void rankFits(int rank, int rows, int columns) {
        if (rank > Math.min(rows, columns)) {
            throw new IllegalArgumentException("rank must be at most " + Math.min(rows, columns) + " for a " + rows
                    + "x" + columns + " matrix, but is " + rank);
        }
    }

    /** Returns {@code value} if it lies strictly between 0 and 1. */
    public static double fraction(String name, double value) {
        if (!(value > 0 && value < 1)) {
            throw new IllegalArgumentException(name + " must be above 0 and below 1, but is " + value);
        }
        return value;
    }

    /** Returns {@code value} if it is finite and not negative. */
    public static double notNegative(String name, double value) {
        if (!(value >= 0 && value < Double.POSITIVE_INFINITY)) {
            throw new IllegalArgumentException(name + " must be finite and not negative, but is " + value);
        }
        return value;
    }

    /** Returns {@code value} if it is finite and above 0. */
    public static double positive(String name, double value) {
        if (!(value > 0 && value < Double.POSITIVE_INFINITY)) {
            throw new IllegalArgumentException(name + " must be finite and above 0, but is " + value);
        }
        return value;
    }

    /** Returns the order of a square matrix. */
    public static int square(String name, int rows, int columns) {
        if (rows != columns) {
            throw new IllegalArgumentException(name + " must be square, but is " + rows + "x" + columns);
        }
        return rows;
    }

    /** Returns the first {@code bytes} of {@code segment}, if it has as many, off the heap and aligned. */
    public static MemorySegment storage(String name, MemorySegment segment, long bytes, int alignment) {
        Confinement.requireNativeAccess();
        if (!segment.isNative()) {
            throw new IllegalArgumentException(name + " is on the Java heap; only off-heap memory can be wrapped");
        }
        if (segment.byteSize() < bytes) {
            throw new IllegalArgumentException(
                    name + " has " + segment.byteSize() + " bytes, but " + bytes + " are needed");
        }
        if (bytes > 0 && segment.address() % alignment != 0) {
            throw new IllegalArgumentException(
                    "%s at address 0x%x is not aligned to %d bytes".formatted(name, segment.address(), alignment));
        }
        return segment.asSlice(0, bytes);
    }

    /** Stops long work between its blocks. The thread stays interrupted. */
    public static void notInterrupted() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the thread was interrupted");
        }
    }
}
