package org.curvewise;

/** Data, a setting or a file that cannot be used. The message is written for the user, and names the cause. */
public final class InputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /** An error with a message for the user. */
    public InputException(String message) {
        super(message);
    }

    /** An error with a message for the user, and the failure behind it. */
    public InputException(String message, Throwable cause) {
        super(message, cause);
    }

    /** Returns a setting if it is positive and finite, and otherwise throws with its name. */
    public static double requirePositive(String name, double value) {
        require(value > 0 && Double.isFinite(value), name + " must be a positive number, not " + value);
        return value;
    }

    /** Throws with the message unless the condition holds. */
    public static void require(boolean condition, String message) {
        if (!condition) {
            throw new InputException(message);
        }
    }
}
