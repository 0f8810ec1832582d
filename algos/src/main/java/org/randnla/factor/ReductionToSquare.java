package org.randnla.factor;

import java.lang.foreign.Arena;
import java.util.function.BiFunction;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Dense;

/**
 * The reduction of a rectangular matrix to a square upper triangle R: A = QR if it is tall, and A = RZ* if it is wide.
 */
final class ReductionToSquare {
    private final Matrix triangle;
    private final Reflectors reflectors;
    private final boolean wide;

    ReductionToSquare(Matrix a, Arena arena) {
        wide = a.rows() < a.columns();
        Matrix factored = wide ? reversed(a.adjoint(), arena) : a.toDense(arena);
        reflectors = Lapack.qrInPlace(factored, arena);
        Matrix r = Dense.upperTriangle(factored, arena);
        // With J for the reversal, A*J = QR gives A = (JR*J)(QJ)*, and JR*J is upper triangular.
        triangle = wide ? reversed(reversed(r, arena).adjoint(), arena) : r;
    }

    /** Factors A completely, by a method for square matrices that forms the factors which are wanted. */
    static UtvFactors factorThrough(
            Matrix a, boolean wantsU, boolean wantsV, BiFunction<Matrix, Arena, UtvFactors> method, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            ReductionToSquare reduction = new ReductionToSquare(a, scratch);
            UtvFactors inner = method.apply(reduction.triangle, scratch);
            Matrix u = !wantsU ? null : reduction.wide ? inner.u().toDense(arena) : reduction.expand(inner.u(), arena);
            Matrix v = !wantsV
                    ? null
                    : reduction.wide
                            ? reduction.expand(inner.v(), arena)
                            : inner.v().toDense(arena);
            return new UtvFactors(a.rows(), a.columns(), u, inner.t().toDense(arena), v, inner.trailingError());
        }
    }

    Matrix triangle() {
        return triangle;
    }

    /** QX if A is tall, and ZX if it is wide. */
    Matrix expand(Matrix x, Arena arena) {
        Matrix y = Matrix.zeros(x.type(), reflectors.v().rows(), x.columns(), arena);
        try (Scratch scratch = Scratch.open()) {
            y.rowBlock(0, x.rows())
                    .copyFrom(wide ? reversed(x.transpose(), scratch).transpose() : x);
        }
        reflectors.applyInPlace(y);
        return y;
    }

    /** XJ. */
    private static Matrix reversed(Matrix x, Arena arena) {
        Matrix y = Matrix.zeros(x.type(), x.rows(), x.columns(), arena);
        for (int j = 0; j < x.columns(); j++) {
            y.columnBlock(j, 1).copyFrom(x.columnBlock(x.columns() - 1 - j, 1));
        }
        return y;
    }
}
