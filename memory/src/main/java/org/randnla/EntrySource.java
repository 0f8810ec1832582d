package org.randnla;

import java.util.Objects;

/**
 * A matrix whose entries are computed on demand. An operator may implement this too, and algorithms that gain from
 * entries then use them. They call it on the thread that called them.
 */
@FunctionalInterface
public interface EntrySource {
    /**
     * Overwrites {@code block} with A[rows, columns]: its entry (i, j) becomes A({@code rows[i]}, {@code columns[j]}).
     * The arguments are valid only during the call, and the two arrays must not be changed.
     *
     * @param block {@code rows.length} × {@code columns.length}, in any layout
     */
    void read(int[] rows, int[] columns, Matrix block);

    /** One real number for each position. */
    @FunctionalInterface
    interface Formula {
        /** The value at a position. */
        double at(int row, int column);
    }

    /** The real entries that a formula gives. They are not cached, and can fill a block of any type. */
    static EntrySource of(Formula entry) {
        return of(entry, (_, _) -> 0);
    }

    /**
     * The complex entries whose parts two formulas give. Reading an entry with a nonzero imaginary part into a real
     * block throws {@link IllegalArgumentException}.
     */
    static EntrySource of(Formula real, Formula imaginary) {
        Objects.requireNonNull(real, "real");
        Objects.requireNonNull(imaginary, "imaginary");
        return (rows, columns, block) -> {
            OperandChecks.checkShape("block", block, rows.length, columns.length);
            for (int j = 0; j < columns.length; j++) {
                for (int i = 0; i < rows.length; i++) {
                    block.set(i, j, real.at(rows[i], columns[j]), imaginary.at(rows[i], columns[j]));
                }
            }
        };
    }
}
