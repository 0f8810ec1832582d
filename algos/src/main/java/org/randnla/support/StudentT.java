package org.randnla.support;

/** Student's t distribution. */
public final class StudentT {
    /** More degrees of freedom would narrow a 95% interval by a thousandth at most. */
    private static final int MAX_DEGREES = 1000;

    private StudentT() {}

    /** The t for which |T| ≤ t has this probability. */
    public static double quantile(double probability, int degrees) {
        int nu = Math.min(degrees, MAX_DEGREES);
        return Math.sqrt(nu)
                * Math.tan(Bisect.first(0, Math.PI / 2, angle -> centralProbability(angle, nu) >= probability));
    }

    /** The probability of |T| ≤ √ν·tan θ, which is a finite series in cos θ. */
    private static double centralProbability(double angle, int nu) {
        double cosine = Math.cos(angle);
        double term = nu % 2 == 0 ? 1 : cosine;
        double sum = 0;
        for (int power = nu % 2; power <= nu - 2; power += 2) {
            sum += term;
            term *= cosine * cosine * (power + 1) / (power + 2);
        }
        return nu % 2 == 0 ? Math.sin(angle) * sum : 2 / Math.PI * (angle + Math.sin(angle) * sum);
    }
}
