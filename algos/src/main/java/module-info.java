import org.jspecify.annotations.NullMarked;

/** Randomized algorithms, a package for each family. */
@NullMarked
module org.randnla.algos {
    requires transitive org.randnla.memory;
    requires static org.jspecify;

    exports org.randnla.estimate;
    exports org.randnla.factor;
    exports org.randnla.graph;
    exports org.randnla.hierarchical;
    exports org.randnla.kernel;
    exports org.randnla.lowrank;
    exports org.randnla.sketch;
    exports org.randnla.solve;
}
