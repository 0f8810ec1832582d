package org.randnla.spark;

import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.mllib.linalg.Vectors;
import org.apache.spark.mllib.linalg.distributed.IndexedRow;
import org.apache.spark.mllib.linalg.distributed.IndexedRowMatrix;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.jspecify.annotations.Nullable;
import org.randnla.support.distributed.TallFactors;

/**
 * A truncated singular value decomposition A ≈ UΣV*, with Σ and V on the driver and U among the executors.
 *
 * <p>In each column of V the entry of largest magnitude is positive. The object is thread-safe, and for the
 * driver only.
 */
public final class DistributedSvd {
    private final TallFactors factors;

    /** The rows whose product with a small matrix is U: those of A, or of its range sketch. */
    private final RddPartitions source;

    private final @Nullable JavaRDD<?> cached;
    private final long seed;

    DistributedSvd(TallFactors factors, RddPartitions source, @Nullable JavaRDD<?> cached, long seed) {
        this.factors = factors;
        this.source = source;
        this.cached = cached;
        this.seed = seed;
    }

    /**
     * U: m×k with orthonormal columns, with A's partitions and order of rows, so the two RDDs can be zipped. It is not cached,
     * but computed whenever it is read, from A, which must not have changed, or from the single view's range sketch. If σₖ is
     * below σ₁/50, this call first makes one pass over those, to restore orthogonality.
     */
    public RowMatrix u() {
        return new RowMatrix(rowsOfU().map(row -> Vectors.dense(row.values)).rdd(), rows(), rank());
    }

    /**
     * As {@link #u}, with the indices of A's rows. If they had none, the index is the partition's number times 2³³ plus
     * the position in the partition, as in Spark's {@code monotonically_increasing_id}.
     */
    public IndexedRowMatrix indexedU() {
        return new IndexedRowMatrix(
                rowsOfU()
                        .map(row -> new IndexedRow(row.position, Vectors.dense(row.values)))
                        .rdd(),
                0,
                rank());
    }

    private JavaRDD<NumberedRow> rowsOfU() {
        return RddPartitions.rowsOf(source.outputs(factors.u(source, seed)));
    }

    /** The k singular values in decreasing order, as a new array. */
    public double[] singularValues() {
        return factors.values().clone();
    }

    /**
     * How many of the leading singular values are judged to be within 10% of the true ones, as in {@link
     * org.randnla.lowrank.Svd#reliableValues}. After a single view of a flat spectrum it is 0.
     */
    public int reliableValues() {
        return factors.reliableValues();
    }

    /** V, not its transpose: n×k with orthonormal columns, as a new matrix. */
    public DenseMatrix v() {
        return new DenseMatrix(columns(), rank(), factors.v().clone());
    }

    /** m, the number of rows of A. */
    public long rows() {
        return factors.rows();
    }

    /** n, the number of columns of A. */
    public int columns() {
        return factors.v().length / rank();
    }

    /** k, the rank that was asked for, even if that of A is less. */
    public int rank() {
        return factors.values().length;
    }

    /**
     * ‖A − UΣV*‖/‖A‖ in the Frobenius norm, or 0 if A is zero. After a single view, and below about 10⁻⁶, it is estimated
     * from 16 independent probes, with a relative standard deviation of at most 18%.
     */
    public double relativeError() {
        return factors.relativeError();
    }

    /** The number of passes over A that the decomposition took, without any for {@link #u}. */
    public int passes() {
        return factors.passes();
    }

    /** Drops a single view's range sketch from Spark's cache, after which U reads A again. For any other SVD it does nothing. */
    public void unpersist() {
        if (cached != null) {
            SparkJobs.release(cached);
        }
    }

    /** The shape, rank and error. */
    @Override
    public String toString() {
        return "rank-" + rank() + " SVD of " + rows() + "x" + columns() + ", relative error " + (float) relativeError();
    }
}
