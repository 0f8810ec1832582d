package org.randnla.estimate;

/** How samples become a confidence interval. */
public enum Interval {
    /** Symmetric, from Student's t distribution (§4.5). It is the default. */
    STUDENT,
    /** From 1,000 resamples (§4.6). They are studentized, so that the interval follows the skew of the samples. */
    BOOTSTRAP
}
