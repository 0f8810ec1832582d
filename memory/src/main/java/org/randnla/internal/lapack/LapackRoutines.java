package org.randnla.internal.lapack;

import static org.randnla.internal.lapack.Lapack.stride;

import java.lang.foreign.MemorySegment;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.bindings.openblas.Lapacke;
import org.randnla.internal.NativeGate;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;

/** Picks the LAPACKE routine for the element type and gives it workspace. Each returns {@code info}. */
final class LapackRoutines {
    /** {@code LAPACK_COL_MAJOR}. */
    static final int ORDER = 102;

    private LapackRoutines() {}

    /** mn·min(m, n) in real multiplications, of which the cost of each factorization is a small multiple. */
    static double multiplications(Matrix a) {
        return (double) a.storedEntries()
                * Math.min(a.rows(), a.columns())
                * (a.type().isComplex() ? 4 : 1);
    }

    static int potrf(Matrix matrix) {
        int n = matrix.rows();
        int lda = stride(matrix);
        MemorySegment a = matrix.segment();
        byte upper = 'U';
        return NativeGate.call(() -> switch (matrix.type()) {
            case FLOAT64 -> Lapacke.LAPACKE_dpotrf_work(ORDER, upper, n, a, lda);
            case FLOAT32 -> Lapacke.LAPACKE_spotrf_work(ORDER, upper, n, a, lda);
            case COMPLEX128 -> Lapacke.LAPACKE_zpotrf_work(ORDER, upper, n, a, lda);
            case COMPLEX64 -> Lapacke.LAPACKE_cpotrf_work(ORDER, upper, n, a, lda);
        });
    }

    static int trtri(Matrix matrix) {
        int n = matrix.rows();
        int lda = stride(matrix);
        MemorySegment a = matrix.segment();
        byte upper = 'U';
        byte general = 'N';
        return NativeGate.callDriver(multiplications(matrix) / 3, () -> switch (matrix.type()) {
            case FLOAT64 -> Lapacke.LAPACKE_dtrtri_work(ORDER, upper, general, n, a, lda);
            case FLOAT32 -> Lapacke.LAPACKE_strtri_work(ORDER, upper, general, n, a, lda);
            case COMPLEX128 -> Lapacke.LAPACKE_ztrtri_work(ORDER, upper, general, n, a, lda);
            case COMPLEX64 -> Lapacke.LAPACKE_ctrtri_work(ORDER, upper, general, n, a, lda);
        });
    }

    static int trtrs(Matrix unitLower, Matrix rightHandSides) {
        int n = rightHandSides.rows();
        int k = rightHandSides.columns();
        int lda = stride(unitLower);
        int ldb = stride(rightHandSides);
        MemorySegment a = unitLower.segment();
        MemorySegment b = rightHandSides.segment();
        byte lower = 'L';
        byte plain = 'N';
        byte unit = 'U';
        return NativeGate.callDriver((double) n * n * k, () -> switch (rightHandSides.type()) {
            case FLOAT64 -> Lapacke.LAPACKE_dtrtrs_work(ORDER, lower, plain, unit, n, k, a, lda, b, ldb);
            case FLOAT32 -> Lapacke.LAPACKE_strtrs_work(ORDER, lower, plain, unit, n, k, a, lda, b, ldb);
            case COMPLEX128 -> Lapacke.LAPACKE_ztrtrs_work(ORDER, lower, plain, unit, n, k, a, lda, b, ldb);
            case COMPLEX64 -> Lapacke.LAPACKE_ctrtrs_work(ORDER, lower, plain, unit, n, k, a, lda, b, ldb);
        });
    }

    static int gels(Matrix matrix, Matrix rightHandSides) {
        int m = matrix.rows();
        int n = matrix.columns();
        int k = rightHandSides.columns();
        int lda = stride(matrix);
        int ldb = stride(rightHandSides);
        MemorySegment a = matrix.segment();
        MemorySegment b = rightHandSides.segment();
        byte plain = 'N';
        Workspace.Routine gels = (w, lw) -> switch (matrix.type()) {
            case FLOAT64 -> Lapacke.LAPACKE_dgels_work(ORDER, plain, m, n, k, a, lda, b, ldb, w, lw);
            case FLOAT32 -> Lapacke.LAPACKE_sgels_work(ORDER, plain, m, n, k, a, lda, b, ldb, w, lw);
            case COMPLEX128 -> Lapacke.LAPACKE_zgels_work(ORDER, plain, m, n, k, a, lda, b, ldb, w, lw);
            case COMPLEX64 -> Lapacke.LAPACKE_cgels_work(ORDER, plain, m, n, k, a, lda, b, ldb, w, lw);
        };
        try (Scratch scratch = Scratch.open()) {
            return Workspace.runWithOptimalSize("gels", matrix.type(), 2 * multiplications(matrix), gels, scratch);
        }
    }

    static int heevd(Matrix matrix, Matrix values) {
        ElementType type = matrix.type();
        int n = matrix.rows();
        int lda = stride(matrix);
        MemorySegment a = matrix.segment();
        MemorySegment e = values.segment();
        byte job = 'V';
        byte lower = 'L';
        int li = 5 * n + 3;
        int lr = type.isComplex() ? 2 * n * n + 5 * n + 1 : 0;
        try (Scratch scratch = Scratch.open()) {
            MemorySegment iw = NativeMemory.allocate(li, Integer.BYTES, scratch);
            MemorySegment rw = Workspace.allocate("heevd", type.toReal(), lr, scratch);
            Workspace.Routine heevd = (w, lw) -> switch (type) {
                case FLOAT64 -> Lapacke.LAPACKE_dsyevd_work(ORDER, job, lower, n, a, lda, e, w, lw, iw, li);
                case FLOAT32 -> Lapacke.LAPACKE_ssyevd_work(ORDER, job, lower, n, a, lda, e, w, lw, iw, li);
                case COMPLEX128 -> Lapacke.LAPACKE_zheevd_work(ORDER, job, lower, n, a, lda, e, w, lw, rw, lr, iw, li);
                case COMPLEX64 -> Lapacke.LAPACKE_cheevd_work(ORDER, job, lower, n, a, lda, e, w, lw, rw, lr, iw, li);
            };
            return Workspace.runWithOptimalSize("heevd", type, 4 * multiplications(matrix), heevd, scratch);
        }
    }

    static int larft(Matrix vectors, Matrix scalars, Matrix factor) {
        int n = vectors.rows();
        int k = vectors.columns();
        int ldv = stride(vectors);
        int ldt = stride(factor);
        MemorySegment v = vectors.segment();
        MemorySegment tau = scalars.segment();
        MemorySegment t = factor.segment();
        byte forward = 'F';
        byte columns = 'C';
        return NativeGate.call(() -> switch (vectors.type()) {
            case FLOAT64 -> Lapacke.LAPACKE_dlarft_work(ORDER, forward, columns, n, k, v, ldv, tau, t, ldt);
            case FLOAT32 -> Lapacke.LAPACKE_slarft_work(ORDER, forward, columns, n, k, v, ldv, tau, t, ldt);
            case COMPLEX128 -> Lapacke.LAPACKE_zlarft_work(ORDER, forward, columns, n, k, v, ldv, tau, t, ldt);
            case COMPLEX64 -> Lapacke.LAPACKE_clarft_work(ORDER, forward, columns, n, k, v, ldv, tau, t, ldt);
        });
    }

    static int geqrt(Matrix matrix, Matrix factors) {
        int m = matrix.rows();
        int n = matrix.columns();
        int nb = factors.rows();
        int lda = stride(matrix);
        int ldt = stride(factors);
        MemorySegment a = matrix.segment();
        MemorySegment t = factors.segment();
        try (Scratch scratch = Scratch.open()) {
            MemorySegment work = Workspace.allocate("geqrt", matrix.type(), (long) nb * n, scratch);
            return NativeGate.call(() -> switch (matrix.type()) {
                case FLOAT64 -> Lapacke.LAPACKE_dgeqrt_work(ORDER, m, n, nb, a, lda, t, ldt, work);
                case FLOAT32 -> Lapacke.LAPACKE_sgeqrt_work(ORDER, m, n, nb, a, lda, t, ldt, work);
                case COMPLEX128 -> Lapacke.LAPACKE_zgeqrt_work(ORDER, m, n, nb, a, lda, t, ldt, work);
                case COMPLEX64 -> Lapacke.LAPACKE_cgeqrt_work(ORDER, m, n, nb, a, lda, t, ldt, work);
            });
        }
    }

    static int gemqrt(boolean left, boolean adjoint, Matrix vectors, Matrix factors, Matrix target) {
        ElementType type = target.type();
        byte s = (byte) (left ? 'L' : 'R');
        byte op = (byte) (!adjoint ? 'N' : type.isComplex() ? 'C' : 'T');
        int m = target.rows();
        int n = target.columns();
        int k = vectors.columns();
        int nb = Math.min(k, factors.rows());
        int ldv = stride(vectors);
        int ldt = stride(factors);
        int ldc = stride(target);
        MemorySegment v = vectors.segment();
        MemorySegment t = factors.segment();
        MemorySegment c = target.segment();
        try (Scratch scratch = Scratch.open()) {
            MemorySegment w = Workspace.allocate("gemqrt", type, (long) nb * (left ? n : m), scratch);
            return NativeGate.call(() -> switch (type) {
                case FLOAT64 -> Lapacke.LAPACKE_dgemqrt_work(ORDER, s, op, m, n, k, nb, v, ldv, t, ldt, c, ldc, w);
                case FLOAT32 -> Lapacke.LAPACKE_sgemqrt_work(ORDER, s, op, m, n, k, nb, v, ldv, t, ldt, c, ldc, w);
                case COMPLEX128 -> Lapacke.LAPACKE_zgemqrt_work(ORDER, s, op, m, n, k, nb, v, ldv, t, ldt, c, ldc, w);
                case COMPLEX64 -> Lapacke.LAPACKE_cgemqrt_work(ORDER, s, op, m, n, k, nb, v, ldv, t, ldt, c, ldc, w);
            });
        }
    }

    static int gesdd(boolean vectors, Matrix matrix, Matrix values, Matrix left, Matrix rightAdjoint) {
        return svd(true, vectors, matrix, values, left, rightAdjoint);
    }

    static int gesvd(boolean vectors, Matrix matrix, Matrix values, Matrix left, Matrix rightAdjoint) {
        return svd(false, vectors, matrix, values, left, rightAdjoint);
    }

    private static int svd(
            boolean divideAndConquer, boolean vectors, Matrix matrix, Matrix values, Matrix left, Matrix right) {
        ElementType type = matrix.type();
        byte job = (byte) (vectors ? 'S' : 'N');
        int m = matrix.rows();
        int n = matrix.columns();
        int lda = stride(matrix);
        int ldu = stride(left);
        int ldv = stride(right);
        MemorySegment a = matrix.segment();
        MemorySegment s = values.segment();
        MemorySegment u = left.segment();
        MemorySegment v = right.segment();
        try (Scratch scratch = Scratch.open()) {
            MemorySegment iw = NativeMemory.allocate(8L * Math.min(m, n), Integer.BYTES, scratch);
            MemorySegment rw = Workspace.allocate("an SVD", type.toReal(), (long) realWorkspace(type, m, n), scratch);
            Workspace.Routine gesdd = (w, lw) -> switch (type) {
                case FLOAT64 -> Lapacke.LAPACKE_dgesdd_work(ORDER, job, m, n, a, lda, s, u, ldu, v, ldv, w, lw, iw);
                case FLOAT32 -> Lapacke.LAPACKE_sgesdd_work(ORDER, job, m, n, a, lda, s, u, ldu, v, ldv, w, lw, iw);
                case COMPLEX128 ->
                    Lapacke.LAPACKE_zgesdd_work(ORDER, job, m, n, a, lda, s, u, ldu, v, ldv, w, lw, rw, iw);
                case COMPLEX64 ->
                    Lapacke.LAPACKE_cgesdd_work(ORDER, job, m, n, a, lda, s, u, ldu, v, ldv, w, lw, rw, iw);
            };
            Workspace.Routine gesvd = (w, lw) -> switch (type) {
                case FLOAT64 -> Lapacke.LAPACKE_dgesvd_work(ORDER, job, job, m, n, a, lda, s, u, ldu, v, ldv, w, lw);
                case FLOAT32 -> Lapacke.LAPACKE_sgesvd_work(ORDER, job, job, m, n, a, lda, s, u, ldu, v, ldv, w, lw);
                case COMPLEX128 ->
                    Lapacke.LAPACKE_zgesvd_work(ORDER, job, job, m, n, a, lda, s, u, ldu, v, ldv, w, lw, rw);
                case COMPLEX64 ->
                    Lapacke.LAPACKE_cgesvd_work(ORDER, job, job, m, n, a, lda, s, u, ldu, v, ldv, w, lw, rw);
            };
            return Workspace.runWithOptimalSize(
                    "an SVD",
                    type,
                    (vectors ? 8 : 3) * multiplications(matrix),
                    divideAndConquer ? gesdd : gesvd,
                    scratch);
        }
    }

    /** The real workspace of a complex SVD. A matrix twice as long as wide is first reduced to a square. */
    static double realWorkspace(ElementType type, int rows, int columns) {
        double small = Math.min(rows, columns);
        double large = Math.max(rows, columns);
        double square = 5 * small * small + 7 * small;
        double rectangular = large >= 2 * small ? 0 : 2 * small * (large + small) + small;
        return type.isComplex() ? Math.max(square, rectangular) : 0;
    }
}
