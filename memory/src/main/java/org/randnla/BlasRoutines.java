package org.randnla;

import static org.randnla.bindings.openblas.Cblas.CblasColMajor;
import static org.randnla.bindings.openblas.Cblas.CblasNonUnit;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.randnla.bindings.openblas.Cblas;
import org.randnla.internal.NativeGate;

/** Picks the CBLAS routine for the element type. {@link Blas} has checked the arguments. */
final class BlasRoutines {
    private static final int ORDER = CblasColMajor();

    private BlasRoutines() {}

    static void gemm(
            int opA, int opB, double alpha, Matrix a, int lda, Matrix b, int ldb, double beta, Matrix c, int ldc) {
        int m = c.rows();
        int n = c.columns();
        int k = a.columns();
        MemorySegment x = a.segment();
        MemorySegment y = b.segment();
        MemorySegment z = c.segment();
        NativeGate.run(() -> {
            try (Arena arena = Arena.ofConfined()) {
                switch (c.type()) {
                    case FLOAT64 -> Cblas.cblas_dgemm(ORDER, opA, opB, m, n, k, alpha, x, lda, y, ldb, beta, z, ldc);
                    case FLOAT32 ->
                        Cblas.cblas_sgemm(
                                ORDER, opA, opB, m, n, k, (float) alpha, x, lda, y, ldb, (float) beta, z, ldc);
                    case COMPLEX128 ->
                        Cblas.cblas_zgemm(
                                ORDER,
                                opA,
                                opB,
                                m,
                                n,
                                k,
                                box(alpha, c, arena),
                                x,
                                lda,
                                y,
                                ldb,
                                box(beta, c, arena),
                                z,
                                ldc);
                    case COMPLEX64 ->
                        Cblas.cblas_cgemm(
                                ORDER,
                                opA,
                                opB,
                                m,
                                n,
                                k,
                                box(alpha, c, arena),
                                x,
                                lda,
                                y,
                                ldb,
                                box(beta, c, arena),
                                z,
                                ldc);
                }
            }
        });
    }

    /** Adds α·op(A)·b to c. */
    static void gemv(int op, double alpha, Matrix a, int lda, Matrix b, int step, Matrix c) {
        int m = a.minorSize();
        int n = a.majorSize();
        MemorySegment s = a.segment();
        MemorySegment x = b.segment();
        MemorySegment y = c.segment();
        NativeGate.run(() -> {
            try (Arena arena = Arena.ofConfined()) {
                switch (c.type()) {
                    case FLOAT64 -> Cblas.cblas_dgemv(ORDER, op, m, n, alpha, s, lda, x, step, 1, y, 1);
                    case FLOAT32 -> Cblas.cblas_sgemv(ORDER, op, m, n, (float) alpha, s, lda, x, step, 1, y, 1);
                    case COMPLEX128 ->
                        Cblas.cblas_zgemv(
                                ORDER, op, m, n, box(alpha, c, arena), s, lda, x, step, box(1, c, arena), y, 1);
                    case COMPLEX64 ->
                        Cblas.cblas_cgemv(
                                ORDER, op, m, n, box(alpha, c, arena), s, lda, x, step, box(1, c, arena), y, 1);
                }
            }
        });
    }

    static void herk(int uplo, int op, double alpha, Matrix a, int lda, double beta, Matrix c, int ldc) {
        int n = a.columns();
        int k = a.rows();
        MemorySegment x = a.segment();
        MemorySegment z = c.segment();
        NativeGate.run(() -> {
            switch (c.type()) {
                case FLOAT64 -> Cblas.cblas_dsyrk(ORDER, uplo, op, n, k, alpha, x, lda, beta, z, ldc);
                case FLOAT32 -> Cblas.cblas_ssyrk(ORDER, uplo, op, n, k, (float) alpha, x, lda, (float) beta, z, ldc);
                case COMPLEX128 -> Cblas.cblas_zherk(ORDER, uplo, op, n, k, alpha, x, lda, beta, z, ldc);
                case COMPLEX64 -> Cblas.cblas_cherk(ORDER, uplo, op, n, k, (float) alpha, x, lda, (float) beta, z, ldc);
            }
        });
    }

    /** One contiguous column. Unlike trsm, this does not pack T. */
    static void trsv(int uplo, int op, Matrix t, int ldt, Matrix b) {
        int n = b.rows();
        int diag = CblasNonUnit();
        MemorySegment x = t.segment();
        MemorySegment y = b.segment();
        NativeGate.run(() -> {
            switch (b.type()) {
                case FLOAT64 -> Cblas.cblas_dtrsv(ORDER, uplo, op, diag, n, x, ldt, y, 1);
                case FLOAT32 -> Cblas.cblas_strsv(ORDER, uplo, op, diag, n, x, ldt, y, 1);
                case COMPLEX128 -> Cblas.cblas_ztrsv(ORDER, uplo, op, diag, n, x, ldt, y, 1);
                case COMPLEX64 -> Cblas.cblas_ctrsv(ORDER, uplo, op, diag, n, x, ldt, y, 1);
            }
        });
    }

    /** trsm if {@code solve}, and otherwise trmm. */
    static void triangular(boolean solve, int side, int uplo, int op, Matrix t, int ldt, Matrix b, int ldb) {
        int m = b.minorSize();
        int n = b.majorSize();
        int diag = CblasNonUnit();
        MemorySegment x = t.segment();
        MemorySegment y = b.segment();
        NativeGate.run(() -> {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment one = box(1, b, arena);
                if (solve) {
                    switch (b.type()) {
                        case FLOAT64 -> Cblas.cblas_dtrsm(ORDER, side, uplo, op, diag, m, n, 1, x, ldt, y, ldb);
                        case FLOAT32 -> Cblas.cblas_strsm(ORDER, side, uplo, op, diag, m, n, 1, x, ldt, y, ldb);
                        case COMPLEX128 -> Cblas.cblas_ztrsm(ORDER, side, uplo, op, diag, m, n, one, x, ldt, y, ldb);
                        case COMPLEX64 -> Cblas.cblas_ctrsm(ORDER, side, uplo, op, diag, m, n, one, x, ldt, y, ldb);
                    }
                } else {
                    switch (b.type()) {
                        case FLOAT64 -> Cblas.cblas_dtrmm(ORDER, side, uplo, op, diag, m, n, 1, x, ldt, y, ldb);
                        case FLOAT32 -> Cblas.cblas_strmm(ORDER, side, uplo, op, diag, m, n, 1, x, ldt, y, ldb);
                        case COMPLEX128 -> Cblas.cblas_ztrmm(ORDER, side, uplo, op, diag, m, n, one, x, ldt, y, ldb);
                        case COMPLEX64 -> Cblas.cblas_ctrmm(ORDER, side, uplo, op, diag, m, n, one, x, ldt, y, ldb);
                    }
                }
            }
        });
    }

    /** The complex routines take their scalars by address. */
    private static MemorySegment box(double value, Matrix like, Arena arena) {
        MemorySegment scalar = arena.allocate(like.type().bytes(), Double.BYTES);
        like.type().scalars(scalar).set(0, value);
        return scalar;
    }
}
