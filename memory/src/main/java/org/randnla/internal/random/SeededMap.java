package org.randnla.internal.random;

import java.util.Objects;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.internal.Checks;

/** The shape and the random stream of a map that holds nothing else. */
public abstract class SeededMap implements LinearOperator {
    protected final RandomStream stream;
    private final String name;
    private final ElementType type;
    private final int rows;
    private final int columns;

    /** The name is part of the generator's key: changing it changes every map of the kind, also in saved sketches. */
    protected SeededMap(String name, ElementType type, int rows, int columns, long seed) {
        this.stream = RandomStream.of(seed, name);
        this.name = name;
        this.type = Objects.requireNonNull(type, "type");
        this.rows = Checks.atLeast("rows", rows, 1);
        this.columns = Checks.atLeast("columns", columns, 0);
    }

    @Override
    public final int rows() {
        return rows;
    }

    @Override
    public final int columns() {
        return columns;
    }

    @Override
    public final ElementType type() {
        return type;
    }

    @Override
    public final String toString() {
        return rows + "x" + columns + " " + type + " " + name;
    }
}
