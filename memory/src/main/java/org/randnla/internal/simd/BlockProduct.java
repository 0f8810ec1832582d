package org.randnla.internal.simd;

import org.randnla.internal.Scratch;

/** The product of real blocks that fit the cache, by {@link VectorMicrokernels}. Where it is not available, BLAS serves. */
public final class BlockProduct {
    /** Narrower vectors may come without a fused multiply-add, which Java then emulates very slowly. */
    public static final boolean AVAILABLE = KernelChoice.BEST.vectorBits() >= 256;

    /** A matrix with fewer entries stays with BLAS, which copies it within the cache and need not wait for the JIT. */
    public static final int MIN_ENTRIES = 1 << 22;

    /** The rows of C that one call of a microkernel sums. */
    static final int STRIP = 6;

    /** Sums in float32 are moved to their destination after this many terms, so that their error does not grow. */
    public static final int SINGLE_TERMS = 1 << 13;

    private static final int VECTOR_BYTES = KernelChoice.BEST.vectorBits() / Byte.SIZE;
    private static final int LINE_BYTES = 64;

    private BlockProduct() {}

    /** Rounds up to whole strips. */
    static int paddedRows(long rows) {
        return Math.toIntExact(Math.ceilDiv(rows, STRIP) * STRIP);
    }

    /** Rounds up to whole vectors. */
    static int paddedColumns(long columns, boolean single) {
        int lanes = VECTOR_BYTES / (single ? Float.BYTES : Double.BYTES);
        return Math.toIntExact(Math.ceilDiv(columns, lanes) * lanes);
    }

    /** A row-major block of zeros. Its rows are an odd number of cache lines apart, so that a column uses all cache sets. */
    static StridedStorage allocate(long rows, long columns, boolean single, Scratch scratch) {
        int bytes = single ? Float.BYTES : Double.BYTES;
        long lines = Math.ceilDiv(columns * bytes, LINE_BYTES);
        long step = (lines <= 2 ? lines : lines | 1) * (LINE_BYTES / bytes);
        Scalars scalars = new Scalars(scratch.allocateUnconfined(rows * step, bytes), single, 1);
        return StridedStorage.of(scalars, rows, columns, step, false, false);
    }

    /**
     * Adds AB to C, whose shape is padded. All three have one precision and are unclosable, and B and C are row-major.
     *
     * @param upper whether vectors of C that lie wholly below the diagonal are left out
     */
    static void add(StridedStorage a, StridedStorage b, StridedStorage c, boolean upper) {
        boolean single = c.scalars().single();
        if (a.rows() != c.rows()
                || a.columns() != b.rows()
                || b.columns() != c.columns()
                || c.rows() != paddedRows(c.rows())
                || c.columns() != paddedColumns(c.columns(), single)
                || a.scalars().single() != single
                || b.scalars().single() != single
                || b.columnStep() != 1
                || c.columnStep() != 1) {
            throw new IllegalStateException("the blocks do not fit: " + a + ", " + b + ", " + c);
        }
        int bytes = c.scalars().scalarBytes();
        long left = a.checkedAddress();
        long right = b.checkedAddress();
        long sums = c.checkedAddress();
        long rowStep = a.rowStep() * bytes;
        long aStep = a.columnStep() * bytes;
        long bStep = b.rowStep() * bytes;
        long cStep = c.rowStep() * bytes;
        long width = c.columns() * bytes;
        int depth = Math.toIntExact(b.rows());
        for (long i = 0; i < c.rows(); i += STRIP) {
            long strip = left + i * rowStep;
            for (long j = upper ? i * bytes & -VECTOR_BYTES : 0; j < width; ) {
                // Where they can, pairs start at even vectors, so that they straddle no more cache lines than they
                // must.
                long vectors = (width - j) / VECTOR_BYTES;
                boolean pair = vectors == 2 || (vectors > 2 && (j & VECTOR_BYTES) == 0);
                long to = sums + i * cStep + j;
                if (rowStep == bytes) {
                    VectorMicrokernels.addByColumns(single, pair, strip, aStep, right + j, bStep, depth, to, cStep);
                } else {
                    VectorMicrokernels.add(single, pair, strip, rowStep, aStep, right + j, bStep, depth, to, cStep);
                }
                j += pair ? 2 * VECTOR_BYTES : VECTOR_BYTES;
            }
        }
    }
}
