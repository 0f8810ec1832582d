package org.randnla.kernel;

import java.lang.foreign.Arena;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;

/**
 * Kernel PCA of points that arrive in batches, in memory that does not grow with them (§19.3.5). {@link KernelPca#open}
 * makes one. It is not thread-safe.
 */
public final class KernelPcaStream {
    private final FeatureMap map;
    private final int rank;
    private final StreamingCovariance covariance;

    KernelPcaStream(FeatureMap map, int rank, StreamingCovariance covariance) {
        this.map = map;
        this.rank = rank;
        this.covariance = covariance;
    }

    /**
     * Adds a batch of points, and keeps no reference to it.
     *
     * @param points one in each row, with the type and dimension of the feature map; there may be no rows
     * @throws IllegalArgumentException before any change, if the points have another type or dimension, or hold NaN or
     *     infinity; or possibly after some were added, if their features overflow
     * @throws java.util.concurrent.CancellationException if the thread is interrupted; {@link #points} then tells how
     *     many were added
     */
    public void add(Matrix points) {
        Points.checkNew(points, map.type(), map.inputs());
        int batch = BasisExpansion.batchFor(map.features());
        for (long first = 0; first < points.rows(); first += batch) {
            Checks.notInterrupted();
            try (Scratch scratch = Scratch.open()) {
                Matrix rows = points.rowBlock((int) first, (int) Math.min(batch, points.rows() - first));
                Matrix z = map.transform(rows, scratch);
                Finite.requireFinite("the features", z);
                covariance.add(z);
            }
        }
    }

    /** The number of points added so far. */
    public long points() {
        return covariance.count();
    }

    /**
     * The components of the points so far. More points may follow, and do not change this result.
     *
     * @return components in {@code arena}, which also keep using the feature map
     * @throws IllegalStateException if no point has been added
     */
    public KernelComponents components(Arena arena) {
        if (points() == 0) {
            throw new IllegalStateException("the stream has no points yet");
        }
        return covariance.components(rank, 0, (v, offset) -> BasisExpansion.ofFeatures(map, v, offset), arena);
    }
}
