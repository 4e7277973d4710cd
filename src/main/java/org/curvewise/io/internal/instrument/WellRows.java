package org.curvewise.io.internal.instrument;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.MissingCodes;
import org.curvewise.io.internal.cells.NameMatching;
import org.curvewise.io.internal.cells.NumberText;
import org.curvewise.io.internal.cells.SourceRow;
import org.jspecify.annotations.Nullable;

/**
 * A block with a row of times, and below it a row for each well. The row of times becomes the header.
 *
 * @param label the position of that row's label, after which the times start
 * @param end the position after the last time
 * @param captions the row directly above, if it is as wide: cycle numbers, or BMG's names of columns and reads
 * @param belowData whether other rows of numbers stand above, so that the times may be just one row of a table
 */
record WellRows(
        SourceRow times, int label, int end, @Nullable SourceRow captions, boolean belowData) implements ExportBlock {
    private static final int MOST_LABELS = 6;

    static @Nullable WellRows of(SourceRow row, int label, List<SourceRow> above) {
        int end = row.width();
        // A run that is stopped early leaves times of zero.
        while (end > label + 2 && row.cell(end - 1).matches("0+:00:00")) {
            end--;
        }
        List<String> cells = row.range(label + 1, end);
        if (label >= MOST_LABELS
                || cells.size() < 2
                || !row.label().equals(row.cell(label))
                || !DurationText.isAnyTime(cells.get(0))
                || 2 * cells.stream().filter(DurationText::isAnyTime).count() <= cells.size()) {
            return null;
        }
        int width = end;
        List<SourceRow> wide = above.stream()
                .filter(each -> each.width() >= width && 2 * each.filled() > width)
                .toList();
        SourceRow last = above.isEmpty() ? row : above.get(above.size() - 1);
        boolean belowData = wide.stream()
                        .filter(each -> each.hasNumbers() && !InstrumentNames.isCondition(each.label()))
                        .count()
                > 1;
        return new WellRows(row, label, end, wide.contains(last) ? last : null, belowData);
    }

    @Override
    public long firstLine() {
        return captions == null ? times.line() : captions.line();
    }

    @Override
    public boolean isCertain(SourceRow first) {
        if (belowData || DurationText.isAnyTime(first.label())) {
            return false;
        }
        return InstrumentNames.isWell(first.label())
                || InstrumentNames.isCondition(first.label())
                || namesColumns()
                || (captions != null && InstrumentNames.isCycle(captions.label()))
                || (captions != null
                        && end > label + 3
                        && IntStream.range(label + 2, end)
                                .allMatch(i ->
                                        WellColumns.position(times.cell(i)) > WellColumns.position(times.cell(i - 1))));
    }

    /** Whether the captions name the columns of labels, as BMG's do. */
    private boolean namesColumns() {
        return captions != null && NameMatching.fold(captions.label()).startsWith("well");
    }

    @Override
    public boolean holds(SourceRow row, boolean adjacent) {
        if (row.label().endsWith(":") || InstrumentNames.isTime(row.label())) {
            return false;
        }
        long numbers =
                row.range(label + 1, end).stream().filter(NumberText::isNumber).count();
        if (InstrumentNames.isWell(row.label()) || InstrumentNames.isTemperature(row.label())) {
            return adjacent || numbers > 1;
        }
        List<String> cells = row.range(label + 1, end);
        long marks = cells.stream()
                .filter(cell -> MissingCodes.marksFailure(cell) || CellText.isMissing(cell))
                .count();
        boolean labelled = !row.range(0, label + 1).stream().allMatch(String::isEmpty);
        if (InstrumentNames.isCycle(row.label())) {
            return false;
        } else if (adjacent) {
            return labelled
                    ? numbers > 0 || (row.width() > label + 1 && marks == cells.size())
                    : row.width() == end && numbers > 0;
        }
        return labelled && numbers > 1 && row.width() <= end && numbers + marks == cells.size();
    }

    @Override
    public List<String> reads(SourceRow first) {
        List<Integer> starts = starts();
        return starts.subList(0, starts.size() - 1).stream()
                .map(start -> captions != null && starts.size() > 2 && namesColumns() ? captions.cell(start) : "")
                .toList();
    }

    /** Where each read starts, and where the last ends. Reads stand side by side if the times start again. */
    private List<Integer> starts() {
        List<Integer> starts = new ArrayList<>(List.of(label + 1));
        for (int i = label + 2; i < end; i++) {
            if (namesColumns()
                    && times.cell(i).equals(times.cell(label + 1))
                    && !times.cell(i).equals(times.cell(i - 1))) {
                starts.add(i);
            }
        }
        starts.add(end);
        return starts;
    }

    @Override
    public Writer open(int read, Consumer<SourceRow> table, ExportNotes notes) {
        List<Integer> starts = starts();
        int from = starts.get(read);
        int to = starts.get(read + 1);
        SourceRow names = captions != null
                        && !InstrumentNames.isCycle(captions.label())
                        && !captions.cell(label).isEmpty()
                ? captions
                : times;
        boolean split = NameMatching.fold(names.cell(0)).equals("well row") && label > 0;
        List<String> header = new ArrayList<>(split ? List.of("Well") : List.of());
        header.addAll(names.range(0, label + 1));
        notes.timesInRow(times.cell(label), split ? "Well" : names.label());
        header.addAll(times.range(from, to));
        table.accept(new SourceRow(times.line(), header));
        List<String> leftOut = new ArrayList<>();
        if (captions != null && InstrumentNames.isCondition(captions.label()) && !notes.drops(captions.label())) {
            leftOut.add(captions.label());
        }
        return new Writer() {
            @Override
            public void add(SourceRow row) {
                String id = split ? row.cell(0) + row.cell(1) : row.label();
                if (notes.drops(id)) {
                    return;
                } else if (InstrumentNames.isTemperature(id) || (row.width() <= label + 1 && !leftOut.isEmpty())) {
                    leftOut.add(id);
                    return;
                }
                List<String> cells = new ArrayList<>(split ? List.of(id) : List.of());
                cells.addAll(row.range(0, label + 1));
                cells.addAll(row.range(from, to == end ? Math.max(end, row.width()) : to));
                table.accept(new SourceRow(row.line(), cells));
            }

            @Override
            public void close() {
                if (!leftOut.isEmpty()) {
                    notes.add("left out the row(s) " + MessageText.list(leftOut));
                }
            }
        };
    }
}
