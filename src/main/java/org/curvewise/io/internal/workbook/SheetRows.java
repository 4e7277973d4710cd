package org.curvewise.io.internal.workbook;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.curvewise.io.internal.cells.CellText;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.SizeLimits;
import org.curvewise.io.internal.cells.SourceRow;
import org.jspecify.annotations.Nullable;

/** The rows of one sheet in turn, as the text that their cells stand for. */
final class SheetRows {
    private static final int LETTERS = 26;

    private final WorkbookXml xml;
    private final Workbook book;
    private final CellValues values;
    private final boolean hasCells;
    private long line;
    private boolean lacksStyle;
    private long formulas;
    private long formulasGivingZero;

    SheetRows(WorkbookXml xml, Workbook book, char mark) throws IOException {
        this.xml = xml;
        this.book = book;
        this.values = new CellValues(book.from1904(), mark);
        // A sheet may hold a chart instead.
        this.hasCells = xml.nextChild("sheetData");
    }

    /** The next row, or null after the last. */
    @Nullable
    SourceRow next() throws IOException {
        if (!hasCells || !xml.nextChild("row")) {
            return null;
        }
        int number = xml.count("r", 0);
        line = number > 0 ? number : line + 1;
        List<String> cells = new ArrayList<>();
        int column = -1;
        while (xml.nextChild("c")) {
            String address = xml.attribute("r");
            column = address.isEmpty() ? column + 1 : column(address);
            while (cells.size() <= column) {
                cells.add("");
            }
            cells.set(column, CellText.clean(cell()));
        }
        return new SourceRow(line, cells);
    }

    /** What the user should know of the rows that have been read. */
    List<String> notes() {
        List<String> notes = new ArrayList<>();
        if (lacksStyle) {
            notes.add("the workbook lacks the styles that its cells name, so any dates and times in it are read as"
                    + " numbers of days");
        }
        if (formulas > 1 && formulasGivingZero == formulas) {
            notes.add("all " + formulas + " formulas have the saved result 0, as they do when a program writes them"
                    + " without calculating; if so, recalculate the workbook in a spreadsheet and save it");
        }
        return notes;
    }

    /** The column, from 0, of an address such as AB12. */
    private int column(String address) throws IOException {
        int column = 0;
        for (int i = 0; i < address.length() && column <= SizeLimits.COLUMNS; i++) {
            char letter = Character.toUpperCase(address.charAt(i));
            if (letter >= 'A' && letter <= 'Z') {
                column = LETTERS * column + letter - 'A' + 1;
            }
        }
        if (column == 0 || column > SizeLimits.COLUMNS) {
            throw new IOException("line " + line + " has a cell at " + MessageText.quote(address));
        }
        return column - 1;
    }

    private String cell() throws IOException {
        String type = xml.attribute("t");
        int style = xml.count("s", 0);
        String stored = null;
        String formula = null;
        while (xml.nextChild()) {
            switch (xml.name()) {
                case "v" -> stored = xml.text();
                case "is" -> stored = xml.richText();
                case "f" -> formula = xml.text();
                default -> xml.skip();
            }
        }
        if (formula != null) {
            formulas++;
            formulasGivingZero += "0".equals(stored) ? 1 : 0;
            // Only text can be an empty result. A formula that was never calculated is not a missing value.
            if (stored == null
                    || (stored.isEmpty() && !List.of("str", "inlineStr").contains(type))) {
                return "=" + formula;
            }
        }
        return stored == null || stored.isEmpty() ? "" : text(type, stored, style);
    }

    private String text(String type, String stored, int style) throws IOException {
        return switch (type) {
            case "", "n" -> values.number(stored, format(style));
            case "s" -> sharedString(xml.count(stored));
            case "d" -> CellValues.iso(stored);
            case "b" -> stored.equals("1") ? "TRUE" : stored.equals("0") ? "FALSE" : stored;
            case "str", "inlineStr", "e" -> stored;
            default -> throw new IOException("line " + line + " has a cell of the type " + MessageText.quote(type));
        };
    }

    private String sharedString(int index) throws IOException {
        if (index >= book.strings().size()) {
            throw new IOException("line " + line + " refers to text that the workbook lacks");
        }
        return book.strings().get(index);
    }

    private CellFormat format(int style) {
        if (style < book.formats().size()) {
            return book.formats().get(style);
        }
        lacksStyle |= style > 0;
        return CellFormat.GENERAL;
    }
}
