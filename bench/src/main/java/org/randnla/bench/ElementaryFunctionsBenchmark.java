package org.randnla.bench;

import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.randnla.internal.matrix.ColumnChunks;
import org.randnla.internal.simd.ElementaryFunctions;
import org.randnla.internal.simd.KernelChoice;

/** The elementary functions of one chunk of a column, in either twin. */
@State(Scope.Thread)
public class ElementaryFunctionsBenchmark {
    @Param("true")
    public boolean vector;

    private final double[] arguments =
            new SplittableRandom(1).doubles(ColumnChunks.MAX_LENGTH, -1, 0).toArray();
    private final double[] values = new double[ColumnChunks.MAX_LENGTH];

    private ElementaryFunctions fresh() {
        System.arraycopy(arguments, 0, values, 0, ColumnChunks.MAX_LENGTH);
        return vector ? KernelChoice.ELEMENTARY_FUNCTIONS : ElementaryFunctions.SCALAR;
    }

    @Benchmark
    public void exp() {
        fresh().exp(values, ColumnChunks.MAX_LENGTH, ElementaryFunctions.MIN_EXPONENT);
    }

    @Benchmark
    public void asin() {
        fresh().asin(values, ColumnChunks.MAX_LENGTH);
    }

    @Benchmark
    public void cos() {
        fresh().cos(values, ColumnChunks.MAX_LENGTH);
    }
}
