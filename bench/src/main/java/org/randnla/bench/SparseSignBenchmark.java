package org.randnla.bench;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.randnla.sketch.EmbeddingKind;

/** Drawing a sparse sign embedding with ζ = 8 and sketching a tall matrix, beside 24 passes of {@code gemv}. */
@State(Scope.Thread)
public class SparseSignBenchmark extends SketchBenchmark {
    @Override
    EmbeddingKind kind() {
        return EmbeddingKind.sparseSign(8);
    }

    @Benchmark
    public void gemv() {
        for (int pass = 0; pass < 24; pass++) {
            PlainOpenBlas.run(() -> a.apply(x, ax));
        }
    }
}
