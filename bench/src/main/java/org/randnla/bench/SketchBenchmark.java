package org.randnla.bench;

import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.random.RandomStream;
import org.randnla.sketch.Embedding;
import org.randnla.sketch.EmbeddingKind;

/** Drawing an embedding and sketching a tall matrix. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public abstract class SketchBenchmark {
    private static final int COLUMNS = 1000;
    private static final int SKETCH_ROWS = 4000;

    @Param("100000")
    public int rows;

    @Param("FLOAT64")
    public ElementType type;

    @Param("COLUMN_MAJOR")
    public Order order;

    private final Results results = new Results();
    Matrix a;
    Matrix x;
    Matrix ax;
    private @Nullable Matrix sketch;

    @Setup
    public void makeMatrix() {
        RandomStream stream = RandomStream.of(1, "benchmark");
        a = Matrix.zeros(type, rows, COLUMNS, order, results.input());
        stream.fillGaussian(1, 0, a);
        x = stream.child(0).gaussian(type, COLUMNS, 1, results.input());
        ax = a.times(x, results.input());
    }

    abstract EmbeddingKind kind();

    private Embedding draw() {
        return kind().draw(type, SKETCH_ROWS, rows, 7);
    }

    @Benchmark
    public void sketch() {
        sketch = draw().sketchLeft(a, results.next());
    }

    /** The sketch keeps the norm, and (SA)x is S(Ax). */
    @TearDown
    public void check() {
        if (sketch != null) {
            Results.require("the change of norm", Math.abs(sketch.frobeniusNorm() / a.frobeniusNorm() - 1), 0.01);
            Matrix difference = draw().times(ax, results.input());
            Blas.gemm(-1, sketch, x, 1, difference);
            Results.require(
                    "the error of (SA)x", difference.frobeniusNorm() / ax.frobeniusNorm(), 100 * type.epsilon());
        }
        results.close();
    }
}
