package org.randnla.spark;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.distributed.IndexedRowMatrix;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.storage.StorageLevel;
import org.randnla.support.distributed.Partitions;

/**
 * A float64 matrix whose rows Spark holds, as dense or sparse vectors of one length. Making one runs no job.
 *
 * <p>Rows are checked when they are read. A null, another length, NaN or infinity ends the computation with an {@link
 * IllegalArgumentException} that names the partition, the row and the column. It is immutable, and for the driver only.
 */
public final class SparkMatrix {
    private final JavaRDD<Object> source;
    private final boolean indexed;
    private final boolean labelled;
    private final StorageLevel level;

    private SparkMatrix(JavaRDD<Object> source, boolean indexed, boolean labelled, StorageLevel level) {
        this.source = source;
        this.indexed = indexed;
        this.labelled = labelled;
        this.level = level;
    }

    @SuppressWarnings("unchecked") // The RDD is only read.
    private static SparkMatrix of(JavaRDD<?> source, boolean indexed, boolean labelled) {
        StorageLevel level = source.getStorageLevel().isValid() ? StorageLevel.NONE() : StorageLevel.MEMORY_AND_DISK();
        return new SparkMatrix((JavaRDD<Object>) source, indexed, labelled, level);
    }

    /**
     * The rows in a column of vectors, of Spark ML or of MLlib.
     *
     * @param column the exact name; a dot in it is no path into a struct
     * @throws IllegalArgumentException if there is no such column, or it holds anything else
     */
    public static SparkMatrix of(Dataset<?> dataset, String column) {
        VectorColumns.check(dataset.schema(), column);
        return of(dataset.select(VectorColumns.named(column)).javaRDD(), false, false);
    }

    /** The rows of MLlib's matrix. The shape comes from the rows, not from any that the matrix declares. */
    public static SparkMatrix of(RowMatrix matrix) {
        return of(matrix.rows().toJavaRDD(), false, false);
    }

    /**
     * The rows that are present: a missing index is not a row of zeros. The indices must not be negative, and must differ,
     * which only {@link SparkSvd#computeInOnePass} checks.
     */
    public static SparkMatrix of(IndexedRowMatrix matrix) {
        return of(matrix.rows().toJavaRDD(), true, false);
    }

    /** The features, with the label as one more column. */
    static SparkMatrix labelled(Dataset<?> dataset, String features, String label) {
        return of(
                dataset.select(VectorColumns.named(features), VectorColumns.named(label))
                        .javaRDD(),
                false,
                true);
    }

    /**
     * The same matrix, whose rows are cached at this level from the first pass of a computation to its last. The default is
     * {@code MEMORY_AND_DISK}, also for a cached {@code Dataset}, and {@code NONE} for an RDD that is cached already. {@link
     * SparkSvd#computeInOnePass} never caches the rows.
     */
    public SparkMatrix storageLevel(StorageLevel level) {
        return new SparkMatrix(source, indexed, labelled, Objects.requireNonNull(level, "level"));
    }

    boolean isIndexed() {
        return indexed;
    }

    /** The same rows, at the positions that their partitions give them. */
    SparkMatrix withoutIndices() {
        return new SparkMatrix(source, false, labelled, level);
    }

    /** The length of the first row, from a job that reads at most one row of a partition. */
    int columns() {
        List<NumberedRow> first =
                SparkJobs.run(source.context(), () -> rows(RowReader.ANY).take(1));
        if (first.isEmpty()) {
            throw new IllegalArgumentException("the data is empty: it has no rows");
        }
        return first.getFirst().size;
    }

    /** For a single pass. */
    RddPartitions read(int columns) {
        return new RddPartitions(rows(labelled ? columns - 1 : columns), columns);
    }

    /** Runs several passes, between which Spark keeps the rows. */
    <T> T inPasses(int columns, Function<Partitions, T> work) {
        RddPartitions partitions = read(columns);
        if (level.isValid()) {
            partitions.rows().setName("randnla rows").persist(level);
        }
        try (TaskThreads _ = TaskThreads.ifLocal(source.context())) {
            return work.apply(partitions);
        } finally {
            SparkJobs.release(partitions.rows());
        }
    }

    private JavaRDD<NumberedRow> rows(int vectorLength) {
        return source.mapPartitionsWithIndex(new RowReader(vectorLength, indexed), false);
    }
}
