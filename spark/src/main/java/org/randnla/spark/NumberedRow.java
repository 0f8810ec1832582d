package org.randnla.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SparseVector;
import org.jspecify.annotations.Nullable;

/** A row with its position, as Spark holds it between passes. It shares the arrays of the vector that it came from. */
final class NumberedRow implements Serializable {
    private static final long serialVersionUID = 1;

    final long position;
    final int size;

    /** Null if the row is dense. */
    final int @Nullable [] indices;

    final double[] values;

    NumberedRow(long position, int size, int @Nullable [] indices, double[] values) {
        this.position = position;
        this.size = size;
        this.indices = indices;
        this.values = values;
    }

    /** From a vector of Spark ML or of MLlib. */
    static NumberedRow of(long position, @Nullable Object vector) {
        return switch (vector) {
            case null -> throw new BadRowException("is null");
            case DenseVector dense -> new NumberedRow(position, dense.size(), null, dense.values());
            case SparseVector sparse -> new NumberedRow(position, sparse.size(), sparse.indices(), sparse.values());
            case org.apache.spark.mllib.linalg.DenseVector dense ->
                new NumberedRow(position, dense.size(), null, dense.values());
            case org.apache.spark.mllib.linalg.SparseVector sparse ->
                new NumberedRow(position, sparse.size(), sparse.indices(), sparse.values());
            default -> throw new BadRowException("is a " + vector.getClass().getName() + ", not a vector");
        };
    }

    /** The column of a stored entry. */
    int column(int entry) {
        return indices == null ? entry : indices[entry];
    }

    /** The value in a column. */
    double get(int column) {
        int entry = indices == null ? column : Arrays.binarySearch(indices, column);
        return entry < 0 ? 0 : values[entry];
    }

    /** Refuses a row that is not finite, or has not so many columns. {@code reference} names what has that many. */
    NumberedRow checked(int columns, String reference) {
        if (size != columns) {
            throw new BadRowException("has " + size + " columns, but " + reference + " has " + columns);
        }
        // MLlib does not check the order of a sparse vector.
        for (int e = 0; indices != null && e < indices.length; e++) {
            if (indices[e] <= (e == 0 ? -1 : indices[e - 1]) || indices[e] >= size) {
                throw new BadRowException(
                        "has the index " + indices[e] + ", but indices must rise from 0 to below " + size);
            }
        }
        for (int e = allFinite() ? values.length : 0; e < values.length; e++) {
            if (!Double.isFinite(values[e])) {
                throw new BadRowException("has " + values[e] + " in column " + column(e));
            }
        }
        return this;
    }

    /** Adding 1 to the exponent carries into the sign bit only for NaN and infinity. With no branch, the loop vectorizes. */
    private boolean allFinite() {
        long carries = 0;
        for (double value : values) {
            carries |= (Double.doubleToRawLongBits(value) & Long.MAX_VALUE) + (1L << 52);
        }
        return carries >= 0;
    }

    /** With the label as one more column. */
    NumberedRow followedBy(@Nullable Double label) {
        if (label == null || !Double.isFinite(label)) {
            throw new BadRowException("has the label " + label);
        }
        double[] longer = Arrays.copyOf(values, values.length + 1);
        longer[values.length] = label;
        int[] longerIndices = indices == null
                ? null
                : IntStream.concat(IntStream.of(indices), IntStream.of(size)).toArray();
        return new NumberedRow(position, size + 1, longerIndices, longer);
    }
}
