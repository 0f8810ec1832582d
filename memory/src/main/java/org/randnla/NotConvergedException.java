package org.randnla;

/** An iteration met its limit, or stagnated, before it met its tolerance. {@link #reached} has the result so far. */
public final class NotConvergedException extends NumericalException {
    private static final long serialVersionUID = 1;

    /** A failure with the result that the iteration had reached. */
    public NotConvergedException(String message, Object reached) {
        super(message, reached);
    }
}
