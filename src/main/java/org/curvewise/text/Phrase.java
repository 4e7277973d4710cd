package org.curvewise.text;

import java.util.Locale;
import org.curvewise.Family;
import org.curvewise.Transform;
import org.curvewise.Warning;
import org.curvewise.WarningCode;

/**
 * Words that may name settings, in the two ways in which a user gives those. A warning is put together from phrases,
 * so that the user's own labels in it are never taken for settings.
 *
 * @param inJava with the methods of a builder
 * @param inShell with the flags of the command line
 */
public record Phrase(String inJava, String inShell) {
    public static final Phrase NONE = of("");

    public static final Phrase KEEP_OUTLIERS = new Phrase("keepOutliers(true)", "--keep-outliers");
    public static final Phrase NA = new Phrase("ReadOptions.withNa()", "--na");
    public static final Phrase PAPER = new Phrase("preset(PAPER)", "--preset paper");

    /** Plain words. */
    public static Phrase of(String words) {
        return new Phrase(words, words);
    }

    /** A setting that takes a value, from the name of its method. */
    public static Phrase setting(String method) {
        return new Phrase(method + "()", flag(method));
    }

    /** A setting that is switched on. */
    public static Phrase switchedOn(String method) {
        return new Phrase(method + "(true)", flag(method));
    }

    /** The setting of one family. */
    public static Phrase of(Family family) {
        return new Phrase("family(" + family + ")", "--family " + family.name().toLowerCase(Locale.ROOT));
    }

    /** The setting of one transform. */
    public static Phrase of(Transform transform) {
        return new Phrase(
                "transform(" + transform + ")",
                "--transform " + transform.name().toLowerCase(Locale.ROOT));
    }

    /** The flag that stands for a method. */
    public static String flag(String method) {
        return "--" + method.replaceAll("(?<=.)(?=[A-Z])", "-").toLowerCase(Locale.ROOT);
    }

    public Phrase then(String words) {
        return then(of(words));
    }

    public Phrase then(Phrase next) {
        return new Phrase(inJava + next.inJava, inShell + next.inShell);
    }

    /** This phrase where something holds, and otherwise no words. */
    public Phrase onlyIf(boolean holds) {
        return holds ? this : NONE;
    }

    /** The warning that says this. */
    public Warning as(WarningCode code) {
        return new Warning(code, inJava, inShell);
    }
}
