package org.randnla.sketch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.SparseMatrix;
import org.randnla.Threads;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.testing.Layout;
import org.randnla.testing.OperatorContract;

/** What every kind of embedding does. */
public abstract class EmbeddingContract extends OperatorContract {
    protected abstract EmbeddingKind kind();

    /** The kind for inputs of this length, if it depends on that. */
    protected EmbeddingKind kind(int columns) {
        return kind();
    }

    /** The kind for embedding the range of an orthonormal U, if it is not oblivious. */
    protected EmbeddingKind kindFor(Matrix u) {
        return kind(u.rows());
    }

    /** Whether a subspace whose weight lies in a few coordinates is embedded too. */
    protected boolean copesWithCoherence() {
        return true;
    }

    /** How many times a Gaussian embedding's variance of ‖Sx‖² this kind may have, in theory. */
    protected double variance() {
        return 1;
    }

    /** The multiple of ε by which the entries may vary with the threads: none, unless LAPACK makes them. */
    protected double roundings() {
        return 0;
    }

    @Override
    protected Subject create(ElementType type, int rows, int columns) {
        Embedding s = kind(columns).draw(type, rows, columns, 1);
        return new Subject(s, s.toDense(arena));
    }

    @ParameterizedTest
    @EnumSource
    public void sketchesEveryInputFromEitherSide(ElementType type) {
        SparseMatrix sparse = randomSparse(type, 301, 13, 900);
        Matrix a = sparse.toDense(arena);
        Embedding s = kind(301).draw(type, 29, 301, 2);
        Matrix expected = product(s.toDense(arena), a);
        Embedding narrow = kind(301).draw(type, 5, 301, 2);
        List<LinearOperator> inputs =
                new ArrayList<>(List.of(sparse, sparseCopy(a.adjoint()).adjoint(), opaque(a)));
        for (Layout layout : Layout.values()) {
            inputs.add(layout.copyOf(a, arena).asReadOnly());
        }
        for (LinearOperator input : inputs) {
            assertClose(expected, s.sketchLeft(input, arena), 10);
            assertClose(product(narrow.toDense(arena), a), narrow.sketchLeft(input, arena), 10);
            Matrix right = s.sketchRight(input.adjoint(), arena);
            assertClose(expected.adjoint(), right, 10);
            assertEquals(Order.COLUMN_MAJOR, right.order());
        }
    }

    /** E S*S = I. An entry of the mean has deviation at most √(2/(d·draws)), and the bound is five of those. */
    @ParameterizedTest
    @EnumSource
    public void isIsotropic(ElementType type) {
        int draws = 1000;
        Matrix mean = Matrix.zeros(type, 5, 5, arena);
        for (int seed = 0; seed < draws; seed++) {
            Matrix s = kind(5).draw(type, 20, 5, seed).toDense(arena);
            Blas.gemm(1.0 / draws, s.adjoint(), s, 1, mean);
        }
        assertAtMost(
                5 * Math.sqrt(2 * variance() / (20 * draws)),
                distance(Matrix.identity(type, 5, 5, arena), mean),
                "the bias");
    }

    /** The singular values of SU lie within about √(k/d) of 1 (§8.7), for coherent subspaces too. */
    @ParameterizedTest
    @EnumSource
    public void embedsSubspaces(ElementType type) {
        int k = 20;
        int d = 320;
        Matrix heavyRow = random(type, 3001, k);
        Blas.scale(1e8, heavyRow.rowBlock(17, 1));
        List<Matrix> bases = List.of(
                withSpectrum(type, 3001, k, _ -> 1),
                Matrix.identity(type, 3001, k, arena),
                DenseSvd.of(heavyRow, arena).u());
        for (Matrix u : copesWithCoherence() ? bases : bases.subList(0, 1)) {
            double[] values =
                    DenseSvd.valuesOf(kindFor(u).draw(type, d, 3001, 3).sketchLeft(u, arena));
            assertAtMost(
                    1.5 * Math.sqrt(variance() * k / d), Math.max(values[0] - 1, 1 - values[k - 1]), "the distortion");
        }
    }

    @Test
    public void dependsOnTheSeedAndNotOnTheThreads() {
        Matrix a = random(FLOAT64, 10_007, 19);
        Embedding s = kind(10_007).draw(FLOAT64, 211, 10_007, 4);
        Threads.set(1);
        Matrix entries = s.toDense(arena);
        Matrix alone = s.sketchLeft(a, arena);
        Threads.set(3);
        assertClose(entries, s.toDense(arena), roundings());
        assertClose(alone, s.sketchLeft(a, arena), 20);
        assertClose(entries.times(a, arena), alone, 20);
        assertClose(entries.adjoint().times(alone, arena), s.adjoint().times(alone, arena), 20);
        assertTrue(distance(alone, kind(10_007).draw(FLOAT64, 211, 10_007, 5).sketchLeft(a, arena))
                > alone.frobeniusNorm());
    }

    @Test
    public void refusesWhatItCannotSketch() {
        Embedding s = kind(7).draw(FLOAT64, 3, 7, 1);
        assertRefused(() -> kind(7).draw(FLOAT64, 0, 7, 1), "rows", "0");
        assertRefused(() -> s.sketchRight(random(FLOAT64, 7, 2), arena), "7", "2 columns");
        assertRefused(() -> s.sketchLeft(randomSparse(FLOAT32, 7, 2, 3), arena), "float64", "float32");
        assertRefused(() -> s.sketchInto(randomSparse(FLOAT64, 7, 2, 3), random(FLOAT64, 3, 3)), "3x3");
    }
}
