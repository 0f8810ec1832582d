package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Locale;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NumericalException;
import org.randnla.factor.PivotedQr;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.dense.Dense;
import org.randnla.internal.dense.DenseSvd;
import org.randnla.support.ErrorEstimate;
import org.randnla.support.ErrorProbes;
import org.randnla.support.Orthonormalizer;
import org.randnla.support.Sampling;
import org.randnla.support.SignRule;

/** The approximation QCP* of §15.1, with C = (ΦQ)⁺·Z·(P*Ψ*)⁺, and its truncations. */
final class Reconstruction {
    private final Matrix q;
    private final Matrix p;
    private final DenseSvd core;

    /** (ΘA)*, and the factors of (ΘÂ)* = VΣ·(ΘU)* in the basis P. */
    private final Matrix probed;

    private final Matrix probedFactor;

    Reconstruction(SketchMaps maps, Sketches sketches, Scratch scratch) {
        for (Matrix sketch : sketches.all()) {
            if (!Double.isFinite(sketch.frobeniusNorm())) {
                throw new NumericalException("the sum of the updates has overflowed " + sketch.type());
            }
        }
        q = basis(sketches.range(), scratch);
        p = basis(sketches.corange(), scratch);
        try (Scratch small = Scratch.open()) {
            Matrix half = PivotedQr.complete()
                    .compute(maps.phi.times(0, q, small), small)
                    .solve(sketches.core(), small);
            Matrix c = PivotedQr.complete()
                    .compute(maps.psi.times(0, p, small), small)
                    .solve(half.adjoint(), small)
                    .adjoint();
            core = DenseSvd.of(c, scratch);
            probedFactor =
                    maps.theta.times(0, q, small).times(core.u(), scratch).adjoint();
        }
        Dense.scaleRows(core.values(), probedFactor);
        probed = sketches.error().adjoint();
    }

    private static Matrix basis(Matrix sketch, Scratch scratch) {
        Checks.notInterrupted();
        Matrix basis = sketch.adjoint().toDense(scratch);
        new Orthonormalizer(Sampling.DEFAULT).orthonormalize(basis);
        return basis;
    }

    Svd truncate(int rank, Arena arena) {
        Matrix u = q.times(core.u().columnBlock(0, rank), arena);
        Matrix v = p.times(core.v().columnBlock(0, rank), arena);
        SignRule.apply(u, v);
        return new Svd(u, Arrays.copyOf(core.values(), rank), v, error(rank).likely(), 1);
    }

    /** The relative error. */
    private ErrorEstimate error(int rank) {
        try (Scratch scratch = Scratch.open()) {
            Matrix difference =
                    p.times(core.v().columnBlock(0, rank).times(probedFactor.rowBlock(0, rank), scratch), scratch);
            double norm = ErrorProbes.controlledNorm(
                    probed.frobeniusNorm(), difference.frobeniusNorm(), Residual.norm(core.values(), 0, rank));
            Blas.add(1, probed, -1, difference);
            ErrorEstimate error = ErrorEstimate.ofSample(difference);
            return error.likely() == 0 ? error : new ErrorEstimate(error.likely() / norm, error.bound() / norm);
        }
    }

    /** The last terms are mostly noise, so the error may rise again, and every rank is tried up to a spacing of 2%. */
    Svd within(double tolerance, Arena arena) {
        int most = core.values().length;
        int best = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int rank = 0; rank <= most; rank += Math.clamp(most - rank, 1, 1 + rank / 50)) {
            Checks.notInterrupted();
            ErrorEstimate error = error(rank);
            if (error.bound() <= tolerance) {
                return truncate(rank, arena);
            }
            if (error.likely() < least) {
                least = error.likely();
                best = rank;
            }
        }
        throw new NotConvergedException(
                String.format(
                        Locale.ROOT,
                        "a sketch of size %d cannot certify the tolerance %.2e: its best relative Frobenius error is about %.2e, at rank %d",
                        most,
                        tolerance,
                        least,
                        best),
                truncate(best, arena));
    }
}
