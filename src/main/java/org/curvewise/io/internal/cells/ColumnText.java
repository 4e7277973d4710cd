package org.curvewise.io.internal.cells;

import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.curvewise.io.ReadOptions;
import org.jspecify.annotations.Nullable;

/** One whole column of a file, header first, with the way that its numbers and times are spelt. */
public final class ColumnText {
    private final PackedCells cells;
    private final SourceLines lines;
    private final CellNotation numbers;
    private final ReadOptions options;
    private final MissingCodes codes;
    private volatile @Nullable CellNotation times;
    private volatile @Nullable DoubleSummaryStatistics range;

    public ColumnText(PackedCells cells, SourceLines lines, char mark, ReadOptions options, MissingCodes codes) {
        this.cells = cells;
        this.lines = lines;
        this.numbers = CellNotation.ofNumbers(mark);
        this.options = options;
        this.codes = codes;
    }

    /** This column, whose times are numbers if the first is one, even if it looks like the date 20200131. */
    public ColumnText withoutCompactDates() {
        if (cells.size() > 1 && NumberText.isNumber(cells.get(1))) {
            times = numbers;
        }
        return this;
    }

    /** The cells. The header is row 0. */
    public PackedCells cells() {
        return cells;
    }

    /** The line of the file where a row starts. */
    public long line(int row) {
        return lines.get(row);
    }

    /** How the cells are spelt, if they are read as numbers. */
    public CellNotation numbers() {
        return numbers;
    }

    /** Whether a cell is one of the user's codes for a missing value. */
    public boolean isCode(String cell) {
        return codes.has(cell, numbers.mark());
    }

    /**
     * Whether a code is also a plausible time or coordinate, as 0 may be. It is if it lies no further from the column's
     * other numbers than they spread.
     */
    public boolean isAmongOthers(String code) {
        DoubleSummaryStatistics others = range;
        if (others == null) {
            others = IntStream.range(1, cells.size())
                    .mapToObj(cells::get)
                    .filter(cell -> !isCode(cell))
                    .mapToDouble(this::numberOrNaN)
                    .filter(Double::isFinite)
                    .summaryStatistics();
            range = others;
        }
        double spread = Math.max(others.getMax() - others.getMin(), 1);
        double value = numberOrNaN(code);
        return value >= others.getMin() - spread && value <= others.getMax() + spread;
    }

    private double numberOrNaN(String cell) {
        return NumberText.parse(cell, numbers.mark() == ',' ? ',' : '.');
    }

    /** How the cells are spelt, if they are read as times. That takes a pass over them, so it is kept. */
    public CellNotation times() {
        CellNotation known = times;
        if (known == null) {
            known = CellNotation.ofTimes(
                    cells.size() - 1, row -> cells.get(row + 1), cells.get(0), numbers.mark(), options);
            times = known;
        }
        return known;
    }
}
