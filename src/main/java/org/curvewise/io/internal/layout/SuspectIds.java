package org.curvewise.io.internal.layout;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NameMatching;

/** Ids that may be slips. They may also be meant, so they are pointed out and never changed. */
public final class SuspectIds {
    private static final Set<String> TOTALS = Set.of("total", "totals", "grand total", "sum", "mean", "average", "sd");

    private SuspectIds() {}

    public static List<String> notes(List<String> ids) {
        List<String> notes = new ArrayList<>();
        Map<String, String> seen = new HashMap<>();
        for (String id : ids) {
            String twin = seen.putIfAbsent(loose(id), id);
            if (twin != null) {
                notes.add("warning: the ids " + MessageText.quote(twin) + " and " + MessageText.quote(id)
                        + " look alike, but were kept apart");
                break;
            }
        }
        String last = ids.isEmpty() ? "" : ids.get(ids.size() - 1);
        if (TOTALS.contains(loose(last))) {
            notes.add("warning: " + MessageText.quote(last) + " was read as data; remove it if it sums up the others");
        }
        return notes;
    }

    private static String loose(String id) {
        boolean ascii = id.chars().allMatch(c -> c < 0x80);
        String folded = NameMatching.fold(ascii ? id : Normalizer.normalize(id, Normalizer.Form.NFKC));
        return folded.endsWith(".") ? folded.substring(0, folded.length() - 1) : folded;
    }
}
