package org.randnla.support.singleview;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.Norms;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.error.ValueErrors;
import org.randnla.support.qr.QrDriver;

/** The approximation QCP* of §15.1, with C = (ΦQ)⁺·Z·(P*Ψ*)⁺, and its truncations. */
public final class Reconstruction {
    private final Matrix q;
    private final Matrix p;
    private final DenseSvd core;
    private final double[] values;

    /** (ΘA)*. */
    private final Matrix errorSketch;

    /** Σ·(ΘU)*, so that (ΘÂ)* is V times this, for the approximation Â = UΣV*. */
    private final Matrix errorSketchFactor;

    /** From Q, or its coordinates in any basis, with ΦQ and ΘQ. The range sketch is not read. */
    public Reconstruction(SketchMaps maps, Sketches sketches, Matrix q, Matrix phiQ, Matrix thetaQ, Scratch scratch) {
        this.q = q;
        p = basis(sketches.corange(), scratch);
        try (Scratch small = Scratch.open()) {
            // The pseudoinverses may magnify a core that is near overflow.
            Matrix z = sketches.core().toDense(small);
            double scale = Columns.powerOfTwoScale(z.frobeniusNorm());
            Blas.scale(scale, z);
            QrDriver qr = QrDriver.complete(RunContext.DEFAULT);
            Matrix leftSolved = qr.factor(phiQ, small).solve(z, small);
            Matrix c = qr.factor(maps.psi.times(j -> j, p, small), small)
                    .solve(leftSolved.adjoint(), small)
                    .adjoint();
            core = DenseSvd.of(c, scratch);
            values = Arrays.stream(core.values()).map(value -> value / scale).toArray();
            Sketches.checkNorm(values[0], q.type());
        }
        errorSketchFactor = thetaQ.times(core.u(), scratch).adjoint();
        Dense.scaleRows(values, errorSketchFactor);
        errorSketch = sketches.error().adjoint();
    }

    /** From all four sketches. */
    public static Reconstruction of(SketchMaps maps, Sketches sketches, Scratch scratch) {
        sketches.checkFinite();
        Matrix q = basis(sketches.range(), scratch);
        return new Reconstruction(
                maps, sketches, q, maps.phi.times(i -> i, q, scratch), maps.theta.times(i -> i, q, scratch), scratch);
    }

    private static Matrix basis(Matrix sketch, Scratch scratch) {
        Checks.notInterrupted();
        Matrix basis = sketch.adjoint().toDense(scratch);
        new Orthonormalizer(RunContext.DEFAULT).orthonormalize(basis);
        return basis;
    }

    /** The leading left singular vectors, or their coordinates if Q was given by its coordinates. */
    public Matrix u(int rank, Arena arena) {
        return q.times(core.u().columnBlock(0, rank), arena);
    }

    public double[] values(int rank) {
        return Arrays.copyOf(values, rank);
    }

    public Matrix v(int rank, Arena arena) {
        return p.times(core.v().columnBlock(0, rank), arena);
    }

    /** How many of the first {@code rank} values are within 10% of the true ones, judging by the error of all terms. */
    public int reliableValues(int rank) {
        try (Scratch scratch = Scratch.open()) {
            Matrix difference = errorSketchOfTruncation(values.length, scratch);
            Blas.add(1, errorSketch, -1, difference);
            double residual = difference.frobeniusNorm();
            double directions = Math.max(1, ErrorEstimate.directions(difference));
            return ValueErrors.reliable(
                    ValueErrors.aboveRounding(values(rank), values[0], q.type().epsilon()),
                    j -> ValueErrors.ofSingleView(values[j], residual, directions, values.length));
        }
    }

    /** (ΘÂ)* for the truncation Â to this rank. */
    private Matrix errorSketchOfTruncation(int rank, Scratch scratch) {
        return p.times(core.v().columnBlock(0, rank).times(errorSketchFactor.rowBlock(0, rank), scratch), scratch);
    }

    /** The relative Frobenius error of the truncation to this rank, estimated from the error sketch. */
    public ErrorEstimate error(int rank) {
        try (Scratch scratch = Scratch.open()) {
            Matrix difference = errorSketchOfTruncation(rank, scratch);
            double norm = ErrorProbes.controlledNorm(
                    errorSketch.frobeniusNorm(), difference.frobeniusNorm(), Norms.of(values, 0, rank));
            Blas.add(1, errorSketch, -1, difference);
            ErrorEstimate error = ErrorEstimate.ofSample(difference);
            return error.likely() == 0 ? error : new ErrorEstimate(error.likely() / norm, error.bound() / norm);
        }
    }
}
