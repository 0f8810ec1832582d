package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.randnla.NotConvergedException;
import org.randnla.NumericalException;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.operator.CountingOperator;

/**
 * Runs stochastic Lanczos quadrature, and what follows its failures: double precision where single is too little, and a
 * dense eigendecomposition where Lanczos converges too slowly.
 *
 * @param form prepares the quadrature for an operator
 * @param mayFactor whether the dense eigendecomposition is allowed
 */
record QuadratureDriver(
        BiFunction<CountingOperator, Arena, LanczosQuadrature> form,
        SamplingTarget target,
        Probes probes,
        boolean mayFactor) {
    /** Up to this order an eigendecomposition costs no more than the Lanczos runs that failed. */
    private static final int MAX_DENSE_ORDER = 2048;

    /** The share of the progress that an attempt in single precision reports. */
    private static final double FIRST_SHARE = 0.8;

    Estimate estimate(CountingOperator a, RunContext context) {
        if (!a.type().isSingle() || a.stored() == null) {
            return inOwnPrecision(a, context);
        }
        Estimate single = trySingle(a, context.within(0, FIRST_SHARE));
        if (single != null) {
            context.finish();
            return single;
        }
        try (Scratch scratch = Scratch.open()) {
            return inOwnPrecision(a.hermitianPartInDouble(scratch), context.within(FIRST_SHARE, 1));
        }
    }

    /** Null if double precision may do better. */
    private @Nullable Estimate trySingle(CountingOperator a, RunContext context) {
        TraceRun run = null;
        try (Scratch scratch = Scratch.open()) {
            run = new TraceRun(form.apply(a, scratch), target, context);
            Estimate estimate = HutchPlusPlus.estimate(run, probes);
            return run.isLimitedByRounding() && run.isIllConditioned() ? null : estimate;
        } catch (NotConvergedException e) {
            if (run != null && !run.isLimitedByRounding() && !run.isLimitedByDepth()) {
                throw e;
            }
            return null;
        } catch (NumericalException _) {
            return null;
        }
    }

    private Estimate inOwnPrecision(CountingOperator a, RunContext context) {
        try (Scratch scratch = Scratch.open()) {
            LanczosQuadrature quadrature = form.apply(a, scratch);
            TraceRun run = new TraceRun(quadrature, target, context);
            try {
                return HutchPlusPlus.estimate(run, probes);
            } catch (NotConvergedException e) {
                if (!mayFactor || !run.isLimitedByDepth() || a.rows() > MAX_DENSE_ORDER) {
                    throw e;
                }
                Estimate sum = quadrature.sumOverEigenvalues(target.confidence());
                run.addToHistory(sum, sum.radius());
                if (!target.isBudget() && !target.isMetBy(sum)) {
                    throw run.failAtRounding();
                }
                return run.finish();
            }
        }
    }
}
