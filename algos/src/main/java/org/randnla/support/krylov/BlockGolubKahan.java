package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;

/**
 * Block Lanczos bidiagonalization (§11.7) with full reorthogonalization and thick restarts.
 *
 * <p>It grows orthonormal bases P, of m rows, and V, of n rows, in turn, by one product with A or A* for each block. The
 * coefficients of the orthogonalization are B = P*AV. After any pass but the first, PBV* is A projected on the basis
 * that was multiplied last, so no product is ever spent on forming the approximation.
 */
public final class BlockGolubKahan implements Projection {
    /** One of the two bases, with the operator that maps it into the span of the other. */
    private static final class Basis {
        final LinearOperator operator;
        Matrix vectors;

        /** B or B*: its column j is the image of vector j, in the other basis. */
        Matrix images;

        int size;

        Basis(LinearOperator operator, Matrix images, Arena arena) {
            this.operator = operator;
            this.vectors = Matrix.zeros(operator.type(), operator.columns(), images.columns(), arena);
            this.images = images;
        }

        Matrix filled() {
            return vectors.columnBlock(0, size);
        }
    }

    /** The rows of a basis that are rotated at a time in a restart. */
    private static final int SLAB = 4096;

    private final Basis left;
    private final Basis right;
    private final int block;
    private final int keep;
    private final Orthonormalizer orthonormalizer;
    private int passes;
    private boolean restarted;

    /** The image of the newest block has no component on the other basis before this vector. */
    private int firstCoupled;

    /** Makes the first pass, P = orth(AΩ). The plan's capacity is below min(m, n). */
    public BlockGolubKahan(LinearOperator a, LanczosPlan plan, RunContext context, Arena arena) {
        DenseSvd.checkSize(a.type(), plan.capacity(), plan.capacity());
        // Pages are touched only as the bases grow, so the memory for both, and for the result, is checked at once.
        NativeMemory.checkAvailable(((double) a.rows() + a.columns())
                * ((double) plan.capacity() + plan.keep())
                * a.type().bytes());
        Matrix b = Matrix.zeros(a.type(), plan.capacity(), plan.capacity(), arena);
        this.left = new Basis(a.adjoint(), b.adjoint(), arena);
        this.right = new Basis(a, b, arena);
        this.block = plan.block();
        this.keep = plan.keep();
        this.orthonormalizer = new Orthonormalizer(context);
        Matrix first = left.vectors.columnBlock(0, block);
        context.sample(a, first);
        orthonormalizer.orthonormalize(first);
        left.size = block;
        passes = 1;
    }

    /** Multiplies the newest block, and adds the result to the other basis. */
    public void pass() {
        Basis from = newest();
        Basis to = other();
        if (to.size + block > to.vectors.columns()) {
            restart();
        }
        int last = from.size - block;
        Matrix product = to.vectors.columnBlock(to.size, block);
        // For a dense A this is most of the time.
        from.operator.apply(from.vectors.columnBlock(last, block).asReadOnly(), product);

        // Subtracting the known term of the recurrence first leaves so little that one reorthogonalization is enough.
        int coupled = to.size - firstCoupled;
        Matrix known = from.images.block(firstCoupled, last, coupled, block);
        Blas.gemm(-1, to.vectors.columnBlock(firstCoupled, coupled), known, 1, product);
        orthonormalizer.orthonormalize(to.filled(), product, from.images.block(0, last, to.size + block, block));

        to.size += block;
        firstCoupled = last;
        passes++;
    }

    /** A pass that doubles the capacity where {@link #pass} would restart. */
    @Override
    public void grow(Arena arena) {
        if (other().size + block > other().vectors.columns()) {
            int capacity = 2 * other().vectors.columns();
            right.images = Dense.zeroPadded(right.images, capacity, capacity, arena);
            left.images = right.images.adjoint();
            for (Basis basis : List.of(left, right)) {
                basis.vectors = Dense.zeroPadded(basis.filled(), basis.vectors.rows(), capacity, arena);
            }
        }
        pass();
    }

    /** Goes on until there have been {@code total} passes. */
    public void passUntil(int total, RunContext context) {
        while (passes < total) {
            context.advance((double) passes / total);
            pass();
        }
    }

    /** Shrinks both bases to their leading {@code keep} Ritz vectors and the block that is yet to be multiplied. */
    private void restart() {
        Basis pending = newest();
        Basis multiplied = other();
        int done = pending.size - block;
        try (Scratch scratch = Scratch.open()) {
            DenseSvd ritz = DenseSvd.of(multiplied.images.block(0, 0, done, multiplied.size), scratch);
            Matrix rotation = ritz.v().columnBlock(0, keep);
            Matrix coupling =
                    multiplied.images.block(done, 0, block, multiplied.size).times(rotation, scratch);
            rotate(multiplied.filled(), rotation);
            rotate(pending.vectors.columnBlock(0, done), ritz.u().columnBlock(0, keep));
            pending.vectors.columnBlock(keep, block).copyFrom(pending.vectors.columnBlock(done, block));
            multiplied.images.clear();
            Dense.setDiagonal(ritz.values(), multiplied.images.block(0, 0, keep, keep));
            multiplied.images.block(keep, 0, block, keep).copyFrom(coupling);
        }
        multiplied.size = keep;
        pending.size = keep + block;
        firstCoupled = 0;
        restarted = true;
    }

    /** Overwrites the leading columns of a basis with its product with {@code rotation}. */
    private static void rotate(Matrix basis, Matrix rotation) {
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer = Matrix.zeros(basis.type(), Math.min(SLAB, basis.rows()), rotation.columns(), scratch);
            for (long first = 0; first < basis.rows(); first += SLAB) {
                Matrix rows = basis.rowBlock((int) first, (int) Math.min(SLAB, basis.rows() - first));
                Matrix rotated = buffer.rowBlock(0, rows.rows());
                rows.apply(rotation, rotated);
                rows.columnBlock(0, rotation.columns()).copyFrom(rotated);
            }
        }
    }

    private Basis newest() {
        return passes % 2 == 1 ? left : right;
    }

    private Basis other() {
        return passes % 2 == 1 ? right : left;
    }

    @Override
    public int passes() {
        return passes;
    }

    /**
     * The relative errors of the Ritz values, as the last three passes predict them. Their cores are the leading blocks of
     * B, whose values are computed when an error is first asked for. That must be before the next pass.
     */
    public IntToDoubleFunction predictedErrors() {
        RitzConvergence convergence = new RitzConvergence(core().type().epsilon(), Double.NaN);
        return j -> {
            if (passes >= 4 && convergence.isEmpty()) {
                Matrix core = other().images.block(0, 0, newest().size, other().size);
                convergence.observe(
                        DenseSvd.valuesOf(core.block(0, 0, core.rows() - block, core.columns() - block)), false);
                convergence.observe(DenseSvd.valuesOf(core.rowBlock(0, core.rows() - block)), false);
                convergence.observe(DenseSvd.valuesOf(core), false);
            }
            return convergence.valueError(j);
        };
    }

    public boolean hasRestarted() {
        return restarted;
    }

    @Override
    public Matrix leftBasis() {
        return left.filled();
    }

    @Override
    public Matrix rightBasis() {
        return right.filled();
    }

    @Override
    public Matrix core() {
        return right.images.block(0, 0, left.size, right.size);
    }
}
