package org.molten.discretizations.language;

/** A mistake in what the user gave. The message has its place and a remedy. */
public final class InputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    InputException(String message) {
        super(message);
    }
}
