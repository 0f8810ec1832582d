package org.randnla.bench;

import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.randnla.Threads;
import org.randnla.bindings.fftw.Fftw3;
import org.randnla.fft.Srtt;
import org.randnla.internal.Confinement;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;

/** Drawing an SRTT and sketching a tall matrix, beside FFTW's DCT-II of all its columns on all cores. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class SrttBenchmark extends SketchBenchmark {
    /** Whether FFTW measures its plan for the baseline, which takes seconds that are not timed. */
    @Param("true")
    public boolean measured;

    private @Nullable MemorySegment plan;

    @Override
    EmbeddingKind kind() {
        return Srtt.kind();
    }

    /** Each thread overwrites one column of output, so the baseline writes less than a caller of it would. */
    @Benchmark
    public void dct() {
        try (Scratch scratch = Scratch.open()) {
            MemorySegment[] out = scratch.perWorker(Threads.count() + 1, rows, Double.BYTES);
            if (plan == null) {
                plan = Fftw3.fftw_plan_r2r_1d(
                        rows,
                        out[0],
                        out[1],
                        Fftw3.FFTW_REDFT10(),
                        measured ? Fftw3.FFTW_MEASURE() : Fftw3.FFTW_ESTIMATE());
            }
            MemorySegment ready = plan;
            MemorySegment columns = Confinement.unconfined(a.segment());
            Parallel.run(
                    Threads.count(),
                    a.columns(),
                    (worker, j) -> Fftw3.fftw_execute_r2r(
                            ready, columns.asSlice((long) j * rows * Double.BYTES), out[worker]));
        }
    }
}
