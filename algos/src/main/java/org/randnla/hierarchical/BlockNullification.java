package org.randnla.hierarchical;

import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Dense;

/**
 * Stages from products alone (Levitt and Martinsson, arXiv:2205.02990). Combining the samples by the null space of a
 * node's rows of the test matrix hides its diagonal block, and leaves a Gaussian sample of the rest of its rows.
 * Combining them by the pseudoinverse gives that block, except within the range of the basis.
 */
final class BlockNullification implements HbsCompressor.Method<Basis.Orthonormal> {
    private final ProbedOperator subject;

    /** A basis U, and (I − UU*) times the diagonal block. */
    private record Side(Basis.Orthonormal basis, Matrix outside) {}

    BlockNullification(ProbedOperator subject) {
        this.subject = subject;
    }

    @Override
    public int overhead(int rows) {
        return rows;
    }

    @Override
    public Optional<Stage<Basis.Orthonormal>> stage(
            int node,
            Samples.Local forward,
            Samples.Local backward,
            IntFunction<Stage<Basis.Orthonormal>> below,
            RankRule rule,
            Arena arena) {
        Optional<Side> rows = side(node, forward, rule, arena);
        return rows.flatMap(u -> (subject.hermitian ? rows : side(node, backward, rule, arena)).map(v -> join(u, v)));
    }

    /** D = (I − UU*)·A + UU*·A·(I − VV*), which is all of the block that Ã will not hold. */
    private Stage<Basis.Orthonormal> join(Side rows, Side columns) {
        try (Scratch scratch = Scratch.open()) {
            Matrix u = rows.basis().matrix();
            Blas.gemm(1, u, columns.outside().times(u, scratch).adjoint(), 1, rows.outside());
        }
        if (subject.hermitian) {
            Dense.makeHermitian(rows.outside());
        }
        return new Stage<>(rows.basis(), columns.basis(), rows.outside());
    }

    private Optional<Side> side(int node, Samples.Local samples, RankRule rule, Arena arena) {
        int rows = samples.image().rows();
        int columns = samples.test().rows();
        int spare = samples.test().columns() - columns;
        if (spare < Compressor.OVERSAMPLING) {
            return Optional.empty();
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix test = samples.test().adjoint().toDense(scratch);
            Matrix combined = samples.image().toDense(scratch);
            Householder.factorInPlace(test, scratch).applyOnTheRightInPlace(combined);

            Matrix sample = combined.columnBlock(columns, node == ClusterTree.ROOT ? 0 : spare);
            Reflectors q = Pivoting.qrInPlace(sample, scratch).q;
            OptionalInt rank = rule.rank(sample, rows, spare);
            if (rank.isEmpty()) {
                return Optional.empty();
            }
            Matrix u = Matrix.zeros(subject.type, rows, rank.getAsInt(), arena);
            q.form(u);

            Matrix block = combined.columnBlock(0, columns).toDense(arena);
            Blas.solveTriangularInPlace(UPPER, test.rowBlock(0, columns), block.adjoint());
            Blas.gemm(-1, u, u.adjoint().times(block, scratch), 1, block);
            return Optional.of(new Side(new Basis.Orthonormal(u), block));
        }
    }
}
