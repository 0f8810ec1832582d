package org.randnla;

/** A computation failed on valid arguments. Subclasses carry what it reached. */
public class NumericalException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** A failure that the message explains. */
    public NumericalException(String message) {
        super(message);
    }
}
