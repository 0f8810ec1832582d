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
 * Finds each node's factors from products alone (Levitt and Martinsson, arXiv:2205.02990). Multiplying the node's
 * samples by a basis of the null space of its rows of the test matrix annihilates the diagonal block, and leaves a
 * Gaussian sample of the off-diagonal block row. Multiplying them by the pseudoinverse gives the diagonal block, up to
 * a term in the range of the basis.
 */
final class BlockNullification implements HbsCompressor.Method<ShortBasis.Orthonormal> {
    private final ProbedOperator probed;

    /** A basis U, and (I − UU*) times the diagonal block. */
    private record OneSidedFactors(ShortBasis.Orthonormal basis, Matrix residual) {}

    BlockNullification(ProbedOperator probed) {
        this.probed = probed;
    }

    @Override
    public int overhead(int rows) {
        return rows;
    }

    @Override
    public Optional<NodeFactors<ShortBasis.Orthonormal>> factorsOf(
            int node,
            LevelSamples.NodeRows forward,
            LevelSamples.NodeRows backward,
            IntFunction<NodeFactors<ShortBasis.Orthonormal>> below,
            RankEstimator estimator,
            Arena arena) {
        Optional<OneSidedFactors> rows = oneSided(node, forward, estimator, arena);
        return rows.flatMap(
                u -> (probed.hermitian ? rows : oneSided(node, backward, estimator, arena)).map(v -> join(u, v)));
    }

    /** D = (I − UU*)·A + UU*·A·(I − VV*), the part of the diagonal block A that does not pass into Ã. */
    private NodeFactors<ShortBasis.Orthonormal> join(OneSidedFactors rows, OneSidedFactors columns) {
        try (Scratch scratch = Scratch.open()) {
            Matrix u = rows.basis().matrix();
            Blas.gemm(1, u, columns.residual().times(u, scratch).adjoint(), 1, rows.residual());
        }
        if (probed.hermitian) {
            Dense.makeHermitian(rows.residual());
        }
        return new NodeFactors<>(rows.basis(), columns.basis(), rows.residual());
    }

    private Optional<OneSidedFactors> oneSided(
            int node, LevelSamples.NodeRows samples, RankEstimator estimator, Arena arena) {
        int rows = samples.image().rows();
        int columns = samples.test().rows();
        int nullity = samples.test().columns() - columns;
        if (nullity < Compressor.OVERSAMPLING) {
            return Optional.empty();
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix test = samples.test().adjoint().toDense(scratch);
            Matrix combined = samples.image().toDense(scratch);
            SmallQr.factorInPlace(test, scratch).applyOnTheRightInPlace(combined);

            Matrix sample = combined.columnBlock(columns, node == ClusterTree.ROOT ? 0 : nullity);
            Reflectors q = Pivoting.qrInPlace(sample, scratch).q;
            OptionalInt rank = estimator.rank(sample, rows, nullity);
            if (rank.isEmpty()) {
                return Optional.empty();
            }
            Matrix u = Matrix.zeros(probed.type, rows, rank.getAsInt(), arena);
            q.form(u);

            Matrix block = combined.columnBlock(0, columns).toDense(arena);
            Blas.solveTriangularInPlace(UPPER, test.rowBlock(0, columns), block.adjoint());
            Blas.gemm(-1, u, u.adjoint().times(block, scratch), 1, block);
            return Optional.of(new OneSidedFactors(new ShortBasis.Orthonormal(u), block));
        }
    }
}
