package org.curvewise.text;

/** A count with its noun, which is singular for one and plural otherwise. */
public final class Counted {
    private Counted() {}

    /** For a noun whose plural adds an s, such as "1 curve" and "0 curves". */
    public static String of(long count, String noun) {
        return of(count, noun, noun + "s");
    }

    /** For any other noun, or for a phrase whose verb changes too. */
    public static String of(long count, String singular, String plural) {
        return count + " " + (count == 1 ? singular : plural);
    }
}
