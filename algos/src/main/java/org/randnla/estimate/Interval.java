package org.randnla.estimate;

/** How samples become a confidence interval. */
public enum Interval {
    /** Symmetric, from Student's distribution (§4.5). */
    STUDENT,
    /** From 1,000 resamples (§4.6). They are studentized, so that the interval follows the skew of the samples. */
    BOOTSTRAP
}
