package org.curvewise.io.internal.layout;

import java.util.List;
import java.util.stream.Collectors;
import org.curvewise.io.DataColumn;
import org.curvewise.io.Labels;
import org.curvewise.io.internal.cells.MessageText;
import org.jspecify.annotations.Nullable;

/** The ids that several columns make together. They are joined on first use, so a fault fails only its own group. */
public final class JoinedCells {
    private final List<DataColumn> parts;
    private volatile @Nullable Labels labels;

    public JoinedCells(List<DataColumn> parts) {
        this.parts = List.copyOf(parts);
    }

    public List<DataColumn> parts() {
        return parts;
    }

    /** Each row's cells, joined by colons. It is an error if different cells give the same text. */
    public Labels labels() {
        Labels known = labels;
        if (known == null) {
            known = Labels.of(parts.get(0).size(), this::join);
            requireDistinct(known);
            labels = known;
        }
        return known;
    }

    private String join(int row) {
        StringBuilder id = new StringBuilder(parts.get(0).label(row));
        for (int part = 1; part < parts.size(); part++) {
            id.append(':').append(parts.get(part).label(row));
        }
        return id.toString();
    }

    private void requireDistinct(Labels ids) {
        if (ids.levels().stream()
                .allMatch(id -> id.chars().filter(c -> c == ':').count() < parts.size())) {
            return;
        }
        int[] firstRows = new int[ids.levels().size()];
        for (int row = 0, seen = 0; row < parts.get(0).size(); row++) {
            if (ids.code(row) == seen) {
                firstRows[seen++] = row;
            }
            int first = firstRows[ids.code(row)];
            for (DataColumn part : parts) {
                if (!part.text(row).equals(part.text(first))) {
                    throw part.error(
                            row,
                            cells(row) + " and the earlier " + cells(first) + " both join to the id "
                                    + MessageText.quote(ids.get(row)) + "; take the colons out of one of them");
                }
            }
        }
    }

    private String cells(int row) {
        return parts.stream().map(part -> MessageText.quote(part.text(row))).collect(Collectors.joining(" with "));
    }
}
