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
 * A linear sketch of a matrix A that arrives as a sum of updates, in any order (§15.1), from {@link
 * SingleViewSvd#open}. Updates add to what is there, and are neither changed nor kept. One that is refused leaves the
 * sketch as it was. Positions count from 0.
 *
 * <p>It lives in the arena that it was opened in, and is for one thread at a time. Threads or machines can each keep a
 * sketch with the same settings, and merge them.
 */
public final class StreamingSketch {
    /** A relative error below this multiple of ε is put down to rounding, which a larger sketch does not reduce. */
    private static final double ROUNDING_EPSILONS = 100;

    private final SketchShape shape;
    private final SketchMaps maps;
    private final Sketches sketches;

    StreamingSketch(SketchShape shape, Arena arena) {
        // Checked now, or a sketch too large for LAPACK would fail only after the whole stream.
        DenseSvd.checkSize(shape.type(), shape.rangeSize(), shape.rangeSize());
        NativeMemory.checkAvailable(shape.bytes());
        this.shape = shape;
        maps = new SketchMaps(shape);
        sketches = Sketches.zeros(shape, shape.rows(), shape.columns(), arena);
    }

    /**
     * Resumes a sketch that was saved, or a gzipped copy of the file.
     *
     * @return a sketch in {@code arena}, which no longer depends on the file
     * @throws org.randnla.io.MatrixFormatException if the file is truncated, altered, from a newer release or not a
     *     sketch
     * @throws IOException if it cannot be read
     * @throws IllegalArgumentException if the sketch does not fit in memory
     */
    public static StreamingSketch load(Path path, Arena arena) throws IOException {
        return SketchFile.read(path, arena);
    }

    /**
     * Writes the sketch and its settings, uncompressed. The file replaces any old one atomically, and every later
     * release opens it.
     *
     * @throws IOException if it cannot be written, in which case an old file stays as it was
     */
    public void save(Path path) throws IOException {
        SketchFile.write(path, shape, sketches);
    }

    /**
     * Adds to whole rows, from row {@code first} on. Blocks of some hundreds of rows are the fastest.
     *
     * @param rows a block with n columns, dense in any layout or sparse
     * @throws IllegalArgumentException if the block does not fit or has another type, or holds NaN, infinity or values
     *     near overflow
     */
    public void addRows(int first, StoredMatrix rows) {
        Checks.between("the columns of the block", rows.columns(), shape.columns(), shape.columns());
        add(first, 0, rows);
    }

    /**
     * Adds to whole columns, from column {@code first} on.
     *
     * @param columns a block with m rows, dense in any layout or sparse
     * @throws IllegalArgumentException if the block does not fit or has another type, or holds NaN, infinity or values
     *     near overflow
     */
    public void addColumns(int first, StoredMatrix columns) {
        Checks.between("the rows of the block", columns.rows(), shape.rows(), shape.rows());
        add(0, first, columns);
    }

    /**
     * Adds any block, whose first entry is at ({@code row}, {@code column}). An operator, such as an update of low
     * rank, is multiplied by 2ℓ + s + 16 vectors, some of them through its adjoint.
     *
     * @throws IllegalArgumentException if the block does not fit or has another type, or holds or returns NaN, infinity
     *     or values near overflow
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
                images.all().forEach(Finite::requireFiniteProduct);
                under.add(images);
            }
        }
    }

    /**
     * Adds to one entry.
     *
     * @throws IllegalArgumentException if the position is outside A, or the value is NaN, infinite or near overflow
     */
    public void add(int row, int column, double value) {
        add(row, column, value, 0);
    }

    /**
     * Adds a complex number to one entry.
     *
     * @throws IllegalArgumentException if the position is outside A, the value is NaN, infinite or near overflow, or
     *     the sketch is real and the imaginary part is not 0
     */
    public void add(int row, int column, double real, double imaginary) {
        Checks.between("row", row, 0, shape.rows() - 1);
        Checks.between("column", column, 0, shape.columns() - 1);
        if (!(Math.abs(real) + Math.abs(imaginary) <= Finite.maxSafeNorm(shape.type()))
                || (imaginary != 0 && !shape.type().isComplex())) {
            throw new IllegalArgumentException("a " + shape.type() + " sketch cannot take " + real
                    + (imaginary == 0 ? "" : " + " + imaginary + "i") + " at row " + row + ", column " + column
                    + "; a value must be " + (shape.type().isComplex() ? "" : "real and ") + "at most "
                    + Finite.maxSafeNorm(shape.type()) + " in magnitude");
        }
        maps.addEntry(row, row, column, real, imaginary, sketches);
    }

    /**
     * Multiplies A by a number, for instance to give old data less weight.
     *
     * @throws IllegalArgumentException if the factor is not finite, or would bring the sketch near overflow
     */
    public void scale(double factor) {
        double largest =
                sketches.all().stream().mapToDouble(Matrix::frobeniusNorm).max().orElse(0);
        if (!(Math.abs(factor) * largest <= Finite.maxSafeNorm(shape.type()))) {
            throw new IllegalArgumentException(
                    "factor must be finite and keep the sketch so, which allows a magnitude of "
                            + Finite.maxSafeNorm(shape.type()) / largest + ", but is " + factor);
        }
        sketches.all().forEach(sketch -> Blas.scale(factor, sketch));
    }

    /**
     * Adds the matrix of another sketch, which is left as it is. Its default rank may differ.
     *
     * @throws IllegalArgumentException unless the shape, type, sizes, test matrices and seed are the same, or if it is
     *     this sketch
     */
    public void merge(StreamingSketch other) {
        if (this == other) {
            throw new IllegalArgumentException("a sketch cannot merge into itself; scale(2) doubles it");
        }
        if (!shape.hasSameMap(other.shape)) {
            throw new IllegalArgumentException("a sketch of " + other.shape + " cannot merge into one of " + shape);
        }
        sketches.add(other.sketches);
    }

    /** As {@link #svd(int, Arena)}, at the default {@link #rank}. */
    public Svd svd(Arena arena) {
        return svd(shape.rank(), arena);
    }

    /**
     * The SVD of the matrix so far, with its error from the error sketch (§15.4). Its {@linkplain Svd#singularValues
     * singular values} may exceed the true ones, and {@link Svd#reliableValues} tells which are close. It needs as much memory again as the sketch, which can take more
     * updates afterwards.
     *
     * @return U of m×k, k values and V of n×k, in {@code arena}; later updates do not change them
     * @throws IllegalArgumentException unless the rank is from 1 to {@link #rangeSize}
     * @throws org.randnla.NumericalException if the sum of the updates has overflowed, or nearly
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Svd svd(int rank, Arena arena) {
        Checks.between("rank", rank, 1, shape.rangeSize());
        try (Scratch scratch = Scratch.open()) {
            return truncate(Reconstruction.of(maps, sketches, scratch), rank, arena);
        }
    }

    /**
     * As {@link #svd(int, Arena)}, at the least rank, to within 2%, whose relative Frobenius error the error sketch
     * bounds by the tolerance. That rank is 0 for a zero matrix.
     *
     * @throws IllegalArgumentException unless the tolerance is above 0 and below 1
     * @throws NotConvergedException with the best {@link Svd}, if the sketch is too small for the tolerance
     * @throws org.randnla.NumericalException if the sum of the updates has overflowed, or nearly
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Svd svdWithin(double tolerance, Arena arena) {
        Checks.fraction("tolerance", tolerance);
        try (Scratch scratch = Scratch.open()) {
            return within(Reconstruction.of(maps, sketches, scratch), tolerance, arena);
        }
    }

    /** The last terms are mostly noise, so the error may rise again, and ranks are tried in order, at most 2% apart. */
    private Svd within(Reconstruction reconstruction, double tolerance, Arena arena) {
        int maxRank = shape.rangeSize();
        int best = 0;
        double leastError = Double.POSITIVE_INFINITY;
        for (int rank = 0; rank <= maxRank; rank += Math.clamp(maxRank - rank, 1, 1 + rank / 50)) {
            Checks.notInterrupted();
            ErrorEstimate error = reconstruction.error(rank);
            if (error.bound() <= tolerance) {
                return truncate(reconstruction, rank, arena);
            }
            if (error.likely() < leastError) {
                leastError = error.likely();
                best = rank;
            }
        }
        throw new NotConvergedException(
                String.format(
                        Locale.ROOT,
                        "a sketch of size %d cannot certify the tolerance %.2e: its best relative Frobenius error is about %.2e, at rank %d; %s",
                        maxRank,
                        tolerance,
                        leastError,
                        best,
                        advice(leastError)),
                truncate(reconstruction, best, arena));
    }

    private String advice(double leastError) {
        boolean rounding =
                leastError < ROUNDING_EPSILONS * type().epsilon() || rangeSize() == Math.min(rows(), columns());
        return rounding
                ? "ask for a looser tolerance" + (type().isSingle() ? ", or use double precision" : "")
                : "give the sketch more memory, or ask for a looser tolerance";
    }

    private static Svd truncate(Reconstruction reconstruction, int rank, Arena arena) {
        Matrix u = reconstruction.u(rank, arena);
        Matrix v = reconstruction.v(rank, arena);
        SignRule.apply(u, v);
        return new Svd(
                u,
                reconstruction.values(rank),
                v,
                reconstruction.error(rank).likely(),
                1,
                reconstruction.reliableValues(rank));
    }

    /** m, the rows of A. */
    public int rows() {
        return shape.rows();
    }

    /** n, the columns of A. */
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

    /** s: the core sketch is min(s, m)×min(s, n). */
    public int coreSize() {
        return shape.coreSize();
    }

    /** The off-heap memory that the sketch holds, which updates do not change. */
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
