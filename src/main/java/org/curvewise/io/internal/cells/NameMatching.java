package org.curvewise.io.internal.cells;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.curvewise.InputException;

/** Finds a name as people type it. */
public final class NameMatching {
    private static final int LONGEST_COMPARED = 64;

    private NameMatching() {}

    /** A name without its letter case or the mark of a commented header, the same in every locale. */
    public static String fold(String name) {
        String clean = CellText.clean(name);
        return clean.substring(clean.length() > 1 && clean.charAt(0) == '#' ? 1 : 0)
                .replace('\u0130', 'i')
                .replace('\u0131', 'i')
                .replace('\u00a0', ' ')
                .toLowerCase(Locale.ROOT);
    }

    /** The position of a name: spelt exactly, or else in any case. The kind of thing named is for the error. */
    public static int find(String kind, List<String> names, String wanted) {
        int exact = names.indexOf(wanted);
        if (exact >= 0 && exact == names.lastIndexOf(wanted)) {
            return exact;
        }
        String folded = fold(wanted);
        int[] matches = IntStream.range(0, names.size())
                .filter(i -> fold(names.get(i)).equals(folded))
                .toArray();
        if (matches.length == 1) {
            return matches[0];
        }
        if (matches.length > 1) {
            throw new InputException(kind + "s " + (matches[0] + 1) + " and " + (matches[1] + 1) + " are both named "
                    + MessageText.quote(wanted) + "; rename one");
        }
        int[] distances =
                names.stream().mapToInt(name -> distance(fold(name), folded)).toArray();
        int least = Arrays.stream(distances).min().orElse(0);
        List<String> nearest = IntStream.range(0, names.size())
                .filter(i -> distances[i] == least && least <= Math.max(2, folded.length() / 2))
                .limit(3)
                .mapToObj(names::get)
                .toList();
        throw new InputException("there is no " + kind + " " + MessageText.quote(wanted)
                + (nearest.isEmpty() ? "." : "; did you mean " + MessageText.list(nearest) + "?")
                + " The " + kind + "s are " + MessageText.list(names));
    }

    /** The edit distance, except that a longer form of a name is one step from it. */
    private static int distance(String a, String b) {
        if (Math.min(a.length(), b.length()) >= 3 && (a.startsWith(b) || b.startsWith(a))) {
            return 1;
        }
        int[] costs =
                IntStream.rangeClosed(0, Math.min(b.length(), LONGEST_COMPARED)).toArray();
        for (int i = 0; i < Math.min(a.length(), LONGEST_COMPARED); i++) {
            int diagonal = costs[0]++;
            for (int j = 1; j < costs.length; j++) {
                int replaced = diagonal + (a.charAt(i) == b.charAt(j - 1) ? 0 : 1);
                diagonal = costs[j];
                costs[j] = Math.min(replaced, Math.min(costs[j], costs[j - 1]) + 1);
            }
        }
        return costs[costs.length - 1];
    }
}
