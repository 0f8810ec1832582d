package org.randnla;

import org.jspecify.annotations.Nullable;

/** A computation failed on valid arguments. If it had a partial result, {@link #reached} returns that. */
public class NumericalException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient @Nullable Object reached;

    /** A failure that the message explains. */
    public NumericalException(String message) {
        this(message, null);
    }

    NumericalException(String message, @Nullable Object reached) {
        super(message);
        this.reached = reached;
    }

    /** Whether there is a result for {@link #reached}. The result is not serialized with the exception. */
    public final boolean hasReached() {
        return reached != null;
    }

    /**
     * The best result so far, with its error. It lives in the arena of the call.
     *
     * @param type what the call would have returned
     * @throws IllegalStateException unless {@link #hasReached}
     * @throws ClassCastException if the result is of another type
     */
    public final <T> T reached(Class<T> type) {
        if (reached == null) {
            throw new IllegalStateException("there is no result in this process for: " + getMessage());
        }
        return type.cast(reached);
    }
}
