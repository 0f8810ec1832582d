package org.randnla.support.singleview;

import java.lang.foreign.Arena;
import java.util.List;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.internal.matrix.Finite;

/**
 * The four linear images of a matrix A (§15.1, §15.4), all column-major.
 *
 * @param corange ΥA
 * @param range ΩA*
 * @param core ΦAΨ*
 * @param error ΘA
 */
public record Sketches(Matrix corange, Matrix range, Matrix core, Matrix error) {
    /** The sketches of a zero block of this shape. */
    public static Sketches zeros(SketchShape shape, int rows, int columns, Arena arena) {
        ElementType type = shape.type();
        return new Sketches(
                Matrix.zeros(type, shape.rangeSize(), columns, arena),
                Matrix.zeros(type, shape.rangeSize(), rows, arena),
                Matrix.zeros(
                        type,
                        Math.min(shape.coreSize(), shape.rows()),
                        Math.min(shape.coreSize(), shape.columns()),
                        arena),
                Matrix.zeros(type, SketchShape.PROBES, columns, arena));
    }

    /** In the order in which they are saved. */
    public List<Matrix> all() {
        return List.of(corange, range, core, error);
    }

    /** Views of the parts of the sketches that a block of A contributes to. */
    public Sketches under(int row, int column, int rows, int columns) {
        return new Sketches(
                corange.columnBlock(column, columns),
                range.columnBlock(row, rows),
                core,
                error.columnBlock(column, columns));
    }

    public void add(Sketches other) {
        for (int i = 0; i < all().size(); i++) {
            Blas.add(1, other.all().get(i), 1, all().get(i));
        }
    }

    public void checkFinite() {
        all().forEach(sketch -> checkNorm(sketch.frobeniusNorm(), sketch.type()));
    }

    /**
     * The limit admits the sum of many of the largest updates, yet keeps the products that estimate the error from
     * overflowing.
     */
    static void checkNorm(double norm, ElementType type) {
        if (!(norm <= 32 * Finite.maxSafeNorm(type))) {
            throw new NumericalException(
                    "the sum of the updates has overflowed " + type + ", or is about to: its sketch has the norm "
                            + norm + ", past the limit of " + 32 * Finite.maxSafeNorm(type) + "; scale the data down"
                            + (type.isSingle() ? ", or use double precision" : ""));
        }
    }
}
