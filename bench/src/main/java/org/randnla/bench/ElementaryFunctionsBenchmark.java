package org.randnla.bench;

import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.randnla.internal.matrix.ColumnChunks;
import org.randnla.internal.simd.ElementaryFunctions;
import org.randnla.internal.simd.KernelChoice;

/** The elementary functions of one run, in either twin. */
@State(Scope.Thread)
public class ElementaryFunctionsBenchmark {
    @Param("true")
    public boolean vector;

    private final double[] arguments =
            new SplittableRandom(1).doubles(ColumnChunks.LONGEST, -1, 0).toArray();
    private final double[] values = new double[ColumnChunks.LONGEST];

    private ElementaryFunctions fresh() {
        System.arraycopy(arguments, 0, values, 0, ColumnChunks.LONGEST);
        return vector ? KernelChoice.CURVES : ElementaryFunctions.SCALAR;
    }

    @Benchmark
    public void exp() {
        fresh().exp(values, ColumnChunks.LONGEST, ElementaryFunctions.LEAST_EXPONENT);
    }

    @Benchmark
    public void asin() {
        fresh().asin(values, ColumnChunks.LONGEST);
    }

    @Benchmark
    public void cos() {
        fresh().cos(values, ColumnChunks.LONGEST);
    }
}
