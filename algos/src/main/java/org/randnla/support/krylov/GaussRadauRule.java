package org.randnla.support.krylov;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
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
            double value = inverse.value() / t.norm();
            return new Rule(value, inverse.gap() / t.norm(), relativeError * squares / t.norm(), value);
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
        return new Rule(value, gap, relativeError * t.resolvent(0, epsilon).value() + TAIL * Math.ulp(1.0), 1);
    }

    @Override
    public List<Rule> atEigenvalues(double[] values, double relativeError) {
        double norm = values[values.length - 1];
        if (!(values[0] > epsilon * norm)) {
            throw notDefinite(values[0], norm);
        }
        return Arrays.stream(values)
                .mapToObj(x -> logarithm
                        ? new Rule(Math.log(x), 0, relativeError * (norm / x), 1)
                        : new Rule(1 / x, 0, relativeError * (norm / x) / x, 1 / x))
                .toList();
    }

    /** Throws if a Ritz value is not positive to working precision, since an eigenvalue is then at least as small. */
    public void checkDefinite(LanczosTridiagonal t) {
        if (!t.isDefinite(epsilon * t.norm(), 1)) {
            throw notDefinite(t.extreme(-1), t.norm());
        }
    }

    private NotPositiveDefiniteException notDefinite(double least, double norm) {
        double ratio = least == 0 ? 0 : least / Math.abs(norm);
        boolean negative = ratio < -Math.sqrt(epsilon);
        return new NotPositiveDefiniteException(String.format(
                Locale.ROOT,
                "the matrix %s, and %s needs it positive definite: an eigenvalue is at most %.1e of the norm, where"
                        + " the limit is %.1e; %sadd a multiple of the identity",
                negative ? "has a negative eigenvalue" : "is singular or indefinite to working precision",
                logarithm ? "the logarithm" : "the trace of the inverse",
                ratio,
                epsilon,
                !negative && epsilon > Math.ulp(1.0) ? "compute its products in double precision, or " : ""));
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
