package org.randnla;

import org.jspecify.annotations.Nullable;

/** An iteration met its limit before its tolerance. */
public final class NotConvergedException extends NumericalException {
    private static final long serialVersionUID = 1;

    private final transient @Nullable Object reached;

    /** A failure with the result that the iteration had reached. */
    public NotConvergedException(String message, Object reached) {
        super(message);
        this.reached = reached;
    }

    /**
     * The result as it stood at the limit, with its error estimate. It lives in the arena of the call.
     *
     * @param type what the call would have returned
     * @throws IllegalStateException if this exception was deserialized, which leaves the result behind
     */
    public <T> T reached(Class<T> type) {
        if (reached == null) {
            throw new IllegalStateException("the result stayed in the process that computed it");
        }
        return type.cast(reached);
    }
}
