package org.curvewise.linalg;

/** A failure of a GPU, its driver or its libraries. */
public final class DeviceException extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    /** A failure, with a message for the user. */
    public DeviceException(String message) {
        super(message);
    }

    /** A failure, with a message for the user and what lay behind it. */
    public DeviceException(String message, Throwable cause) {
        super(message, cause);
    }
}
