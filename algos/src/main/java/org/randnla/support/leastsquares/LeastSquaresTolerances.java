package org.randnla.support.leastsquares;

import org.randnla.ElementType;

/**
 * The tolerances of one least-squares problem, with the defaults filled in.
 *
 * @param rank a column of norm 1 is dependent if it is within this distance of the span of others
 * @param target the backward error that refinement aims at
 * @param acceptable the backward error that is still a success if refinement stagnates
 */
public record LeastSquaresTolerances(double rank, double target, double acceptable) {
    /** For a T of this shape. A tolerance of 0 asks for the default. */
    public static LeastSquaresTolerances of(
            ElementType type, double rows, int columns, double tolerance, double rankTolerance) {
        double roundoff = defaultRankTolerance(type, rows, columns);
        // No smaller backward error is worth seeking: rounding x alone changes each column's term of Ax by ε.
        double attainable = type.epsilon() / Math.sqrt(Math.max(1, columns));
        return new LeastSquaresTolerances(
                rankTolerance > 0 ? rankTolerance : roundoff,
                Math.max(tolerance, attainable),
                Math.max(tolerance, 2 * Math.max(roundoff, rankTolerance)));
    }

    /** How far from the span of the others rounding errors may leave a dependent column of norm 1. */
    public static double defaultRankTolerance(ElementType type, double rows, double columns) {
        return type.epsilon() * (8 * Math.sqrt(Math.min(rows, columns)) + Math.sqrt(Math.max(rows, columns)) / 2);
    }
}
