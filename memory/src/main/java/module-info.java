import org.jspecify.annotations.NullMarked;

/** Off-heap matrices, linear operators and their files. */
@NullMarked
module org.randnla.memory {
    requires org.randnla.bindings;
    requires static jdk.incubator.vector;
    requires static org.jspecify;

    exports org.randnla;
    exports org.randnla.io;
    exports org.randnla.internal to
            org.randnla.algos,
            org.randnla.fft;
    exports org.randnla.internal.random to
            org.randnla.algos,
            org.randnla.fft;
    exports org.randnla.internal.lapack to
            org.randnla.algos;
    exports org.randnla.internal.matrix to
            org.randnla.algos,
            org.randnla.fft;
    exports org.randnla.internal.simd to
            org.randnla.algos,
            org.randnla.fft;
    exports org.randnla.internal.io to
            org.randnla.algos;
}
