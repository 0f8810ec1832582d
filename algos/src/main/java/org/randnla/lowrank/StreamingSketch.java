package org.randnla.lowrank;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Locale;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.basis.SignRule;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.singleview.Reconstruction;
import org.randnla.support.singleview.SketchMaps;
import org.randnla.support.singleview.SketchShape;
import org.randnla.support.singleview.Sketches;

/**
 * A linear sketch of a matrix A that arrives as a sum of updates, in any order (§15.1). An update that is refused leaves
 * the sketch as it was.
 *
 * <p>It lives in the arena that it was opened in, and is for one thread at a time. Threads or machines can each keep a
 * sketch with the same settings, and merge them.
 */
public final class StreamingSketch {
    private final SketchShape shape;
    private final SketchMaps maps;
    private final Sketches sketches;

    StreamingSketch(SketchShape shape, Arena arena) {
        // Or the sketch would take the whole stream, and then have no SVD.
        DenseSvd.checkSize(shape.type(), shape.rangeSize(), shape.rangeSize());
        NativeMemory.checkAvailable(shape.bytes());
        this.shape = shape;
        maps = new SketchMaps(shape);
        sketches = Sketches.zeros(shape, shape.rows(), shape.columns(), arena);
    }

    /**
     * Resumes a sketch that was saved, in {@code arena}.
     *
     * @throws org.randnla.io.MatrixFormatException if the file is cut, altered, from a newer release or no sketch
     */
    public static StreamingSketch load(Path path, Arena arena) throws IOException {
        return SketchFile.read(path, arena);
    }

    /** Writes a file that replaces the old one whole or not at all. Every later release opens it. */
    public void save(Path path) throws IOException {
        SketchFile.write(path, shape, sketches);
    }

    /** Adds whole rows, from row {@code first} on. Blocks of some hundreds of rows are the fastest. */
    public void addRows(int first, StoredMatrix rows) {
        Checks.between("the columns of the block", rows.columns(), shape.columns(), shape.columns());
        add(first, 0, rows);
    }

    /** Adds whole columns, from column {@code first} on. */
    public void addColumns(int first, StoredMatrix columns) {
        Checks.between("the rows of the block", columns.rows(), shape.rows(), shape.rows());
        add(0, first, columns);
    }

    /**
     * Adds any block, whose first entry is at ({@code row}, {@code column}). An operator, such as an update of low rank,
     * is multiplied by 2ℓ + s + 16 vectors.
     *
     * @throws IllegalArgumentException if the block does not fit, or holds or returns NaN or infinity
     */
    public void add(int row, int column, LinearOperator block) {
        if (block.type() != shape.type()
                || row < 0
                || column < 0
                || block.rows() > shape.rows() - row
                || block.columns() > shape.columns() - column) {
            throw new IllegalArgumentException("a " + block.rows() + "x" + block.columns() + " " + block.type()
                    + " block at (" + row + ", " + column + ") does not fit the sketch of " + shape);
        }
        Sketches under = sketches.under(row, column, block.rows(), block.columns());
        if (block instanceof StoredMatrix stored) {
            Finite.requireFiniteWithHeadroom("the block at (" + row + ", " + column + ")", stored);
        }
        if (block instanceof Matrix) {
            maps.addBlock(i -> (long) row + i, j -> (long) column + j, block, under);
        } else if (block instanceof SparseMatrix sparse && !shape.gaussian()) {
            sparse.forEach((i, j, real, imaginary) ->
                    maps.addEntry((long) row + i, row + i, column + j, real, imaginary, sketches));
        } else {
            try (Scratch scratch = Scratch.open()) {
                Sketches images = Sketches.zeros(shape, block.rows(), block.columns(), scratch);
                maps.addBlock(i -> (long) row + i, j -> (long) column + j, block, images);
                images.all().forEach(Finite::normOfProduct);
                under.add(images);
            }
        }
    }

    /** Adds to one entry. */
    public void add(int row, int column, double value) {
        add(row, column, value, 0);
    }

    /** Adds to one entry. In a real sketch the imaginary part must be 0. */
    public void add(int row, int column, double real, double imaginary) {
        Checks.between("row", row, 0, shape.rows() - 1);
        Checks.between("column", column, 0, shape.columns() - 1);
        if (!(Math.abs(real) + Math.abs(imaginary) <= Finite.headroom(shape.type()))
                || (imaginary != 0 && !shape.type().isComplex())) {
            throw new IllegalArgumentException("a " + shape.type() + " sketch cannot take " + real
                    + (imaginary == 0 ? "" : " + " + imaginary + "i") + " at row " + row + ", column " + column);
        }
        maps.addEntry(row, row, column, real, imaginary, sketches);
    }

    /** Multiplies A by a number, as to let old data fade. */
    public void scale(double factor) {
        double largest =
                sketches.all().stream().mapToDouble(Matrix::frobeniusNorm).max().orElse(0);
        if (!(Math.abs(factor) * largest <= Finite.headroom(shape.type()))) {
            throw new IllegalArgumentException("factor must be finite and keep the sketch so, but is " + factor);
        }
        sketches.all().forEach(sketch -> Blas.scale(factor, sketch));
    }

    /**
     * Adds the matrix of another sketch, which is left as it is.
     *
     * @throws IllegalArgumentException unless the shape, type, sizes, test matrices and seed are the same
     */
    public void merge(StreamingSketch other) {
        if (!shape.hasSameMap(other.shape)) {
            throw new IllegalArgumentException("a sketch of " + other.shape + " cannot merge into one of " + shape);
        }
        sketches.add(other.sketches);
    }

    /** The SVD at the default rank. */
    public Svd svd(Arena arena) {
        return svd(shape.rank(), arena);
    }

    /**
     * The SVD of the matrix so far, at a rank up to ℓ, with its error from the error sketch (§15.4). It needs as much
     * memory again as the sketch, which can take more updates afterwards.
     */
    public Svd svd(int rank, Arena arena) {
        Checks.between("rank", rank, 1, shape.rangeSize());
        try (Scratch scratch = Scratch.open()) {
            return truncate(Reconstruction.of(maps, sketches, scratch), rank, arena);
        }
    }

    /**
     * The SVD at the least rank whose relative Frobenius error the error sketch bounds by the tolerance.
     *
     * @throws NotConvergedException with the best {@link Svd}, if the sketch is too small for that
     */
    public Svd svdWithin(double tolerance, Arena arena) {
        Checks.fraction("tolerance", tolerance);
        try (Scratch scratch = Scratch.open()) {
            return within(Reconstruction.of(maps, sketches, scratch), tolerance, arena);
        }
    }

    /** The last terms are mostly noise, so the error may rise again, and every rank is tried up to a spacing of 2%. */
    private Svd within(Reconstruction whole, double tolerance, Arena arena) {
        int most = shape.rangeSize();
        int best = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int rank = 0; rank <= most; rank += Math.clamp(most - rank, 1, 1 + rank / 50)) {
            Checks.notInterrupted();
            ErrorEstimate error = whole.error(rank);
            if (error.bound() <= tolerance) {
                return truncate(whole, rank, arena);
            }
            if (error.likely() < least) {
                least = error.likely();
                best = rank;
            }
        }
        throw new NotConvergedException(
                String.format(
                        Locale.ROOT,
                        "a sketch of size %d cannot certify the tolerance %.2e: its best relative Frobenius error is about %.2e, at rank %d",
                        most,
                        tolerance,
                        least,
                        best),
                truncate(whole, best, arena));
    }

    private static Svd truncate(Reconstruction whole, int rank, Arena arena) {
        Matrix u = whole.u(rank, arena);
        Matrix v = whole.v(rank, arena);
        SignRule.apply(u, v);
        return new Svd(u, whole.values(rank), v, whole.error(rank).likely(), 1);
    }

    /** m. */
    public int rows() {
        return shape.rows();
    }

    /** n. */
    public int columns() {
        return shape.columns();
    }

    /** The type of every update. */
    public ElementType type() {
        return shape.type();
    }

    /** The rank of {@link #svd(Arena)}. */
    public int rank() {
        return shape.rank();
    }

    /** ℓ, the largest rank that can be asked for. */
    public int rangeSize() {
        return shape.rangeSize();
    }

    /** s. */
    public int coreSize() {
        return shape.coreSize();
    }

    /** The memory that the sketch holds. */
    public long bytes() {
        return (long) shape.bytes();
    }

    Sketches sketches() {
        return sketches;
    }

    /** The shape and the settings. */
    @Override
    public String toString() {
        return "sketch of " + shape;
    }
}
