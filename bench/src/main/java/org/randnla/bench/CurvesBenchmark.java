package org.randnla.bench;

import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.randnla.internal.dense.Runs;
import org.randnla.internal.kernel.Curves;
import org.randnla.internal.kernel.KernelChoice;

/** The elementary functions of one run, in either twin. */
@State(Scope.Thread)
public class CurvesBenchmark {
    @Param("true")
    public boolean vector;

    private final double[] arguments =
            new SplittableRandom(1).doubles(Runs.LONGEST, -1, 0).toArray();
    private final double[] values = new double[Runs.LONGEST];

    private Curves fresh() {
        System.arraycopy(arguments, 0, values, 0, Runs.LONGEST);
        return vector ? KernelChoice.CURVES : Curves.SCALAR;
    }

    @Benchmark
    public void exp() {
        fresh().exp(values, Runs.LONGEST, Curves.LEAST_EXPONENT);
    }

    @Benchmark
    public void asin() {
        fresh().asin(values, Runs.LONGEST);
    }

    @Benchmark
    public void cos() {
        fresh().cos(values, Runs.LONGEST);
    }
}
