package org.randnla.spark;

import java.util.Iterator;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.mllib.linalg.distributed.IndexedRow;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * Numbers and checks the rows of a partition: vectors, indexed rows, or SQL rows of a vector and perhaps a label.
 *
 * @param columns the length of every vector, or {@link #ANY}
 * @param byIndex whether an indexed row's position is its index
 */
record RowReader(int columns, boolean byIndex) implements Function2<Integer, Iterator<Object>, Iterator<NumberedRow>> {
    static final int ANY = -1;

    /** As in Spark's {@code monotonically_increasing_id}. */
    private static final int PARTITION_SHIFT = 33;

    @Override
    public Iterator<NumberedRow> call(Integer partition, Iterator<Object> source) {
        return new Iterator<>() {
            private long count;

            @Override
            public boolean hasNext() {
                return source.hasNext();
            }

            @Override
            public NumberedRow next() {
                Object element = source.next();
                long rowInPartition = count++;
                try {
                    return read(element, ((long) partition << PARTITION_SHIFT) + rowInPartition);
                } catch (BadRowException e) {
                    throw e.of("counting from 0, row " + rowInPartition + " of partition " + partition
                            + (element instanceof IndexedRow row ? ", whose index is " + row.index() + "," : ""));
                }
            }
        };
    }

    private NumberedRow read(@Nullable Object element, long position) {
        return switch (element) {
            case IndexedRow row when row.index() < 0 -> throw new BadRowException("has a negative index");
            case IndexedRow row -> vector(row.vector(), byIndex ? row.index() : position);
            case Row row when row.size() > 1 -> vector(row.get(0), position).followedBy((Double) row.get(1));
            case Row row -> vector(row.get(0), position);
            case null, default -> vector(element, position);
        };
    }

    private NumberedRow vector(@Nullable Object vector, long position) {
        NumberedRow row = NumberedRow.of(position, vector);
        if (row.size == 0 && columns == ANY) {
            throw new BadRowException("has no columns");
        }
        return row.checked(columns == ANY ? row.size : columns, "the first row");
    }
}
