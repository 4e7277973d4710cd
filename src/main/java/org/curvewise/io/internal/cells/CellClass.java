package org.curvewise.io.internal.cells;

import java.util.List;

/**
 * All that a cell adds to the settling of its column's notation. Cells of one class differ only by their size.
 *
 * @param size its number, or the seconds of a duration
 */
public record CellClass(String name, double size) {
    /** The class of a clean cell. */
    public static CellClass of(String cell, MissingCodes codes) {
        DecimalEvidence marks = new DecimalEvidence();
        marks.add(cell);
        DurationText duration = DurationText.of(cell);
        double byPoint = NumberText.parse(cell, '.');
        double number = Double.isNaN(byPoint) ? NumberText.parse(cell, ',') : byPoint;
        List<Object> traits = List.of(
                CellText.isMissing(cell),
                codes.has(cell, '.') || codes.has(cell, ','),
                cell.equals("0"),
                marks.seen(),
                DateEvidence.of(cell),
                duration == null ? "" : duration.form() + " " + Math.signum(duration.seconds()));
        return new CellClass(traits.toString(), duration == null ? number : duration.seconds());
    }
}
