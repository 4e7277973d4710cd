package org.curvewise;

/**
 * A reason to doubt a result. A program should go by the code, since the words may change between releases.
 *
 * @param text what is in doubt and what to try, with settings named as a Java caller gives them
 * @param textWithFlags the same, with the flags of the command line
 */
public record Warning(WarningCode code, String text, String textWithFlags) {
    /** A warning that names no setting. */
    public Warning(WarningCode code, String text) {
        this(code, text, text);
    }
}
