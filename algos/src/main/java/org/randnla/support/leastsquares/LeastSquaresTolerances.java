package org.randnla.support.leastsquares;

import org.randnla.ElementType;

/**
 * The tolerances of one least-squares problem, with the defaults filled in. The first two are for the problem at its
 * numerical rank.
 *
 * @param target the backward error that refinement aims at
 * @param acceptable the backward error that is still a success if refinement stagnates
 * @param withTruncation the same for the backward error that also counts the directions which were dropped
 */
public record LeastSquaresTolerances(double target, double acceptable, double withTruncation) {
    /** Allows for a sketch that has shrunk the directions which were dropped. */
    private static final double DISTORTION = 4;

    /**
     * For a T of this type and so many rows, which {@code m} may have factored in a higher precision. A tolerance of 0
     * asks for the default.
     */
    public static LeastSquaresTolerances of(ElementType type, double rows, SketchPreconditioner m, double tolerance) {
        int n = m.columnNorms().length;
        // No smaller backward error is worth seeking: rounding x alone changes each column's term of Ax by ε.
        double attainable = m.preconditioner().type().epsilon() / Math.sqrt(Math.max(1, n));
        double acceptable = Math.max(tolerance, 2 * RankRule.roundoff(type, rows, n));
        // What the default rank drops is noise. A caller's rank tolerance may drop more, but not past their tolerance.
        double dropped = tolerance > 0 && m.rule().given() > 0 ? 0 : DISTORTION * m.droppedNorm();
        return new LeastSquaresTolerances(Math.max(tolerance, attainable), acceptable, Math.max(acceptable, dropped));
    }
}
