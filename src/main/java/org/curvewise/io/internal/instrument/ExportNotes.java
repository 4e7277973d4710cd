package org.curvewise.io.internal.instrument;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.curvewise.io.internal.cells.NameMatching;
import org.curvewise.io.internal.cells.TableText;

/** What is learnt of an export beside its cells, while it is read. */
public final class ExportNotes {
    private final Consumer<String> notes;
    private final List<String> drop;
    private final List<String> droppedRows = new ArrayList<>();
    private String timeRow = "";
    private String idColumn = "";

    public ExportNotes(Consumer<String> notes, List<String> drop) {
        this.notes = notes;
        this.drop = drop;
    }

    void add(String note) {
        notes.accept(note);
    }

    void timesInRow(String label, String ids) {
        timeRow = label;
        idColumn = ids;
    }

    /** Whether the user has asked to leave out the row of a label. */
    boolean drops(String label) {
        List<String> named = drop.stream()
                .filter(name -> NameMatching.fold(name).equals(NameMatching.fold(label)))
                .toList();
        droppedRows.addAll(named);
        return !named.isEmpty();
    }

    public TableText.Origin origin(boolean workbook) {
        return new TableText.Origin(workbook, timeRow, idColumn, List.copyOf(droppedRows));
    }
}
