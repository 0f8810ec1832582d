package org.randnla.kernel;

import java.lang.foreign.Arena;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;

/** Kernel PCA of points that arrive in batches, in memory that does not grow with them (§19.3.5). It belongs to one thread. */
public final class KernelPcaStream {
    private final FeatureMap map;
    private final int rank;
    private final StreamingCovariance scatter;

    KernelPcaStream(FeatureMap map, int rank, StreamingCovariance scatter) {
        this.map = map;
        this.rank = rank;
        this.scatter = scatter;
    }

    /**
     * Takes more points, one in each row. If it is interrupted, {@link #points} tells how many went in.
     *
     * @throws IllegalArgumentException before any change, if they do not fit, or hold NaN or infinity
     */
    public void add(Matrix points) {
        Points.checkNew(points, map.type(), map.inputs());
        int batch = Expansion.batchFor(map.features());
        for (long first = 0; first < points.rows(); first += batch) {
            Checks.notInterrupted();
            try (Scratch scratch = Scratch.open()) {
                Matrix rows = points.rowBlock((int) first, (int) Math.min(batch, points.rows() - first));
                Matrix z = map.transform(rows, scratch);
                Finite.requireFinite("the features", z);
                scatter.add(z);
            }
        }
    }

    /** The points so far. */
    public long points() {
        return scatter.count();
    }

    /** The components of the points so far, which read the feature map. More points may follow. */
    public KernelComponents components(Arena arena) {
        if (points() == 0) {
            throw new IllegalStateException("the stream has no points yet");
        }
        return scatter.components(rank, (v, offset) -> Expansion.ofFeatures(map, v, offset), arena);
    }
}
