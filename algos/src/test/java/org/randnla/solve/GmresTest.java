package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;

class GmresTest extends SolverContract {
    @Override
    Solution solve(StoredMatrix a, Matrix b, ProgressListener listener) {
        return Gmres.tolerance(tolerance(a.type())).progress(listener).solve(a, b, arena);
    }

    private Matrix cyclicShift(int n) {
        Matrix a = Matrix.zeros(FLOAT64, n, n, arena);
        for (int j = 0; j < n; j++) {
            a.set((j + 1) % n, j, 1);
        }
        return a;
    }

    /** The residual of e₁ does not move until step n. */
    @Test
    void passesThroughCompleteStagnationUnlessItRestarts() {
        Matrix b = Matrix.identity(FLOAT64, 20, 1, arena);
        Solution solution = Gmres.tolerance(1e-12).solve(opaque(cyclicShift(20)), b, arena);
        assertEquals(20, solution.iterations());
        assertEquals(1, solution.x().get(19, 0), 1e-14);
        assertFails(
                NotConvergedException.class,
                () -> Gmres.tolerance(1e-12).restart(5).solve(cyclicShift(20), b, arena),
                "stalled after 5");
    }

    /** With ‖I − A‖ = ρ, the residual after k steps is at most ρᵏ, whatever the restart. */
    @Property(tries = 20, seed = "1")
    void meetsTheBoundOfAContraction(@ForAll @IntRange(min = 1, max = 12) int restart, @ForAll boolean complex) {
        ElementType type = complex ? COMPLEX128 : FLOAT64;
        Matrix a = withSpectrum(type, 60, 60, _ -> 0.5);
        Blas.add(1, Matrix.identity(type, 60, 60, arena), 1, a);
        double[] history = Gmres.tolerance(1e-12)
                .restart(restart)
                .solve(a, random(type, 60, 3), arena)
                .history();
        for (int k = 0; k < history.length; k++) {
            assertAtMost(1.001 * Math.pow(0.5, k), history[k], "the residual at step " + k);
        }
    }

    @Test
    void anExactPreconditionerTakesOneStep() {
        Matrix q = withSpectrum(COMPLEX128, 50, 50, _ -> 1);
        Matrix b = random(COMPLEX128, 50, 2);
        assertEquals(
                1,
                Gmres.tolerance(1e-12)
                        .preconditioner(q.adjoint())
                        .solve(q, b, arena)
                        .iterations());
        assertRefused(() -> Gmres.tolerance(0.1).preconditioner(b).solve(q, b, arena), "50x50", "50x2");
    }

    @Test
    void aLimitOrASingularMatrixCannotBeMissed() {
        Matrix b = random(FLOAT64, 30, 1);
        NotConvergedException e = assertThrows(
                NotConvergedException.class,
                () -> Gmres.tolerance(1e-10).maxIterations(3).solve(random(FLOAT64, 30, 30), b, arena));
        assertEquals(3, e.reached(Solution.class).iterations());
        for (int rank : new int[] {0, 1, 7}) {
            Matrix a = withSpectrum(FLOAT64, 30, 30, j -> j <= rank ? 1 : 0);
            e = assertThrows(
                    NotConvergedException.class, () -> Gmres.tolerance(1e-10).solve(a, b, arena));
            assertAtMost(1, e.reached(Solution.class).relativeResidual(), "the residual");
        }
    }
}
