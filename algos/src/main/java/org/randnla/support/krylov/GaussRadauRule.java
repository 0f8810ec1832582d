package org.randnla.support.krylov;

import java.util.Arrays;
import org.randnla.NotPositiveDefiniteException;

/**
 * The inverse, and the logarithm, which is an integral of shifted inverses. Gauss and Gauss–Radau rules bracket both, for
 * any matrix whose condition number is below 1/ε, and cost O(k) at depth k.
 */
public record GaussRadauRule(boolean logarithm, double epsilon) implements Integrand {
    /** The trapezoidal rule in log t errs by about exp(−2π²/step). */
    private static final double STEP = 0.55;

    /** Where the rule is truncated. Its integrand decays as exp(−|log t|) beyond the spectrum. */
    private static final double TAIL = 36;

    /** An approximate product with the logarithm, for deflation, needs no greater depth. */
    private static final int ROUGH_DEPTH = 100;

    @Override
    public Rule integrate(LanczosTridiagonal t, double relativeError) {
        checkDefinite(t);
        if (!logarithm) {
            LanczosTridiagonal.Bracket inverse = t.resolvent(0, epsilon);
            double squares = Arrays.stream(t.solve()).map(x -> x * x).sum();
            return new Rule(inverse.value() / t.norm(), inverse.gap() / t.norm(), relativeError * squares / t.norm());
        }
        // log x = ∫ 1/(1 + s) − 1/(x + s) ds, over s > 0.
        double value = Math.log(t.norm());
        double gap = 0;
        double first = Math.log(epsilon) - TAIL;
        for (int node = 0; first + node * STEP < TAIL; node++) {
            double s = Math.exp(first + node * STEP);
            LanczosTridiagonal.Bracket shifted = t.resolvent(s, epsilon);
            value += STEP * s * (1 / (1 + s) - shifted.value());
            gap += STEP * s * shifted.gap();
        }
        return new Rule(value, gap, relativeError * t.resolvent(0, epsilon).value() + TAIL * Math.ulp(1.0));
    }

    /** Throws if a Ritz value is not positive to working precision, since an eigenvalue is then at least as small. */
    public void checkDefinite(LanczosTridiagonal t) {
        if (t.isDefinite(epsilon * t.norm(), 1)) {
            return;
        }
        String quantity = logarithm ? "the logarithm" : "the trace of the inverse";
        if (t.extreme(-1) < -Math.sqrt(epsilon) * t.norm()) {
            throw new NotPositiveDefiniteException(
                    "the matrix has a negative eigenvalue, and " + quantity + " needs it positive definite");
        }
        throw new NotPositiveDefiniteException("the matrix is singular or indefinite to working precision, and "
                + quantity + " needs it positive definite");
    }

    @Override
    public double[] firstColumn(LanczosTridiagonal t, double relativeError) {
        return logarithm
                ? t.firstColumn(x -> Math.log(Math.max(x, epsilon * t.norm())), Math.min(t.depth(), ROUGH_DEPTH))
                : Arrays.stream(t.solve()).map(x -> x / t.norm()).toArray();
    }

    @Override
    public int defaultMaxDepth() {
        return 10_000;
    }
}
