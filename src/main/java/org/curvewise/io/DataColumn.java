package org.curvewise.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.curvewise.Family;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.Transform;
import org.curvewise.data.Censoring;
import org.curvewise.data.Curves;
import org.curvewise.data.ValueRule;
import org.curvewise.io.internal.cells.CellNotation;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.ColumnText;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.LimitText;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.MissingCodes;
import org.curvewise.io.internal.cells.NumberText;
import org.curvewise.io.internal.cells.RowSelection;
import org.curvewise.io.internal.layout.JoinedCells;
import org.curvewise.observation.FillCodes;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/**
 * One column of a {@link DataTable}. Rows count from 0.
 *
 * <p>The decimal mark and the order of dates are settled on the whole file, so every group of rows reads alike.
 */
public final class DataColumn {
    private static final int SAMPLE = 200;

    private final String name;
    private final ColumnText source;
    private final RowSelection rows;
    private final @Nullable JoinedCells joined;

    DataColumn(String name, ColumnText source, RowSelection rows) {
        this(name, source, rows, null);
    }

    private DataColumn(String name, ColumnText source, RowSelection rows, @Nullable JoinedCells joined) {
        this.joined = joined;
        this.name = name;
        this.source = source;
        this.rows = rows;
    }

    /** A column of labels that joins the cells of others. */
    static DataColumn joining(String name, List<DataColumn> parts) {
        return new DataColumn(name, parts.get(0).source, parts.get(0).rows, new JoinedCells(parts));
    }

    /** The column's header, which may be empty. */
    public String name() {
        return name;
    }

    /** The number of rows. */
    public int size() {
        return rows.size();
    }

    /** A cell as it was written, without the spaces around it. */
    public String text(int row) {
        return joined == null
                ? source.cells().get(rows.get(row))
                : joined.labels().get(row);
    }

    /** Whether a cell is empty, NA or the like, or a code given to {@link ReadOptions#withNa}. */
    public boolean isMissing(int row) {
        String cell = text(row);
        return CellText.isMissing(cell) || source.isCode(cell);
    }

    /** A cell as a finite number, or NaN if it is missing. Anything else is an error. */
    public double number(int row) {
        String cell = text(row);
        try {
            return source.isCode(cell) ? Double.NaN : source.numbers().value(cell);
        } catch (InputException e) {
            throw error(row, String.valueOf(e.getMessage()));
        }
    }

    /** A cell as a number that must be within the range of a transform, or a usual code. It is not transformed. */
    public double number(int row, Transform transform) {
        return checked(row, number(row), Censoring.NONE, ValueRule.of(transform));
    }

    /** Adds a cell to a curve, as a number or as a limit such as {@code <0.15}. A rule may refuse it. */
    public void addTo(Curves.Builder curves, String id, double time, int row, ValueRule rule) {
        String cell = text(row);
        Censoring side = LimitText.side(cell);
        if (side == Censoring.NONE || source.isCode(cell)) {
            curves.add(id, time, checked(row, number(row), Censoring.NONE, rule));
            return;
        }
        double limit;
        try {
            limit = source.numbers().read(LimitText.number(cell));
        } catch (InputException e) {
            throw error(row, "the limit " + e.getMessage());
        }
        // A count of under 5 is at most 4.
        double step = LimitText.isStrict(cell) && rule.family() == Family.COUNT ? 1 : 0;
        curves.add(id, time, checked(row, side == Censoring.BELOW ? limit - step : limit + step, side, rule), side);
    }

    private double checked(int row, double number, Censoring side, ValueRule rule) {
        Optional<String> refusal = rule.refusal(number, side);
        // A fit sets a code aside before it looks at the values.
        if (refusal.isPresent() && (side != Censoring.NONE || !FillCodes.isUsual(number))) {
            throw error(row, "the value is " + MessageText.quote(text(row)) + ", " + refusal.get());
        }
        return number;
    }

    /** A cell as a number that may not be missing. */
    public double requiredNumber(int row) {
        double number = isMissing(row) ? Double.NaN : read(source.numbers(), row);
        if (Double.isNaN(number)) {
            throw error(row, "the number is missing");
        }
        return number;
    }

    /** A cell as a coordinate. Like a time, it may not be missing, but may equal a code such as 0. */
    double coordinate(int row) {
        double number = read(source.numbers(), row);
        if (Double.isNaN(number)) {
            throw error(row, "the number is missing");
        }
        return number;
    }

    /** Every cell as a {@link #number}. */
    public double[] numbers() {
        double[] numbers = new double[size()];
        Arrays.setAll(numbers, this::number);
        return numbers;
    }

    /** Whether the column's times are numbers or dates. */
    public TimeScale timeScale() {
        return source.times().scale();
    }

    /** A cell as a time on the column's {@link #timeScale}. A missing time is an error. */
    public double time(int row) {
        double time = read(source.times(), row);
        if (Double.isNaN(time)) {
            throw error(row, "the time is missing");
        }
        return time;
    }

    /** Every cell as a {@link #time}. */
    public double[] times() {
        double[] times = new double[size()];
        Arrays.setAll(times, this::time);
        return times;
    }

    /** A cell as a label: 007 is not 7, and NA is a label like any other. An empty cell is an error. */
    public String label(int row) {
        String label = text(row);
        if (label.isEmpty()) {
            throw error(row, "the cell is empty, but every row needs a label here");
        }
        return label;
    }

    /** Every cell as a {@link #label}. */
    public Labels labels() {
        return joined == null ? Labels.of(size(), this::label) : joined.labels();
    }

    /** What most of a sample of the cells hold, for guessing. Stray cells, and OVRFLW among numbers, do not count. */
    public Kind kind() {
        List<Kind> votes = new ArrayList<>();
        int step = Math.max(1, size() / SAMPLE);
        for (int start = 0; start < step; start++) {
            List<String> failures = new ArrayList<>();
            for (int row = start; row < size(); row += step) {
                if (!isMissing(row)) {
                    Kind kind = Kind.of(text(row));
                    votes.add(kind);
                    if (kind == Kind.TEXT && MissingCodes.marksFailure(text(row))) {
                        failures.add(text(row));
                    }
                }
            }
            // Different marks with no number among them, such as <5 and >5, are the names of groups.
            if (votes.contains(Kind.NUMBER)
                    || (failures.size() == votes.size() && Set.copyOf(failures).size() == 1)) {
                votes.addAll(Collections.nCopies(2 * failures.size(), Kind.NUMBER));
            }
            Kind most = Kind.NUMBER;
            for (Kind kind : List.of(Kind.DATE, Kind.TEXT)) {
                most = Collections.frequency(votes, kind) > Collections.frequency(votes, most) ? kind : most;
            }
            if (!votes.isEmpty()) {
                return most;
            }
        }
        return Kind.MISSING;
    }

    /** An error about a cell, which starts with its line and column. */
    public InputException error(int row, String cause) {
        String column = name.isEmpty() ? "the column with no name" : "column " + MessageText.quote(name);
        return new InputException("line " + source.line(rows.get(row)) + ", " + column + ": " + cause);
    }

    @Override
    public String toString() {
        return "column " + MessageText.quote(name) + " of " + Counted.of(size(), "row");
    }

    /** Whether any cell is a number, in this group of rows or any other. */
    boolean hasAnyNumber() {
        return IntStream.range(1, source.cells().size())
                .anyMatch(row -> NumberText.isNumber(source.cells().get(row)));
    }

    DataColumn view(String newName, RowSelection newRows) {
        return joined == null
                ? new DataColumn(newName, source, newRows)
                : joining(
                        newName,
                        parts().stream()
                                .map(part -> part.view(part.name, newRows))
                                .toList());
    }

    /** The columns of the file that make this one: itself, unless it joins several. */
    List<DataColumn> parts() {
        return joined == null ? List.of(this) : joined.parts();
    }

    /** The one cell that each label's rows hold, or null as soon as a cell differs from it or is empty. */
    String @Nullable [] cellOfEach(Labels labels) {
        String[] cells = new String[labels.levels().size()];
        String cell = "";
        for (int row = 0, endOfRun = 0, seen = 0; row < size(); row++) {
            int code = labels.code(row);
            if (joined != null || rows.get(row) >= endOfRun) {
                cell = text(row);
                endOfRun = source.cells().endOfRun(rows.get(row));
            } else if (code == labels.code(row - 1)) {
                continue;
            }
            if (code == seen) {
                cells[seen++] = cell;
            }
            if (cell.isEmpty() || !cell.equals(cells[code])) {
                return null;
            }
        }
        return cells;
    }

    /** The whole column, which its views share. */
    ColumnText source() {
        return source;
    }

    private double read(CellNotation notation, int row) {
        String cell = text(row);
        try {
            return source.isCode(cell) && !source.isAmongOthers(cell) ? Double.NaN : notation.read(cell);
        } catch (InputException e) {
            throw error(row, String.valueOf(e.getMessage()));
        }
    }

    /** What a cell or a column looks like. */
    public enum Kind {
        NUMBER,
        DATE,
        TEXT,
        MISSING;

        static Kind of(String cell) {
            if (CellText.isMissing(cell)) {
                return MISSING;
            } else if (NumberText.isNumber(cell)) {
                return NUMBER;
            }
            return DateText.of(cell) == null ? TEXT : DATE;
        }
    }
}
