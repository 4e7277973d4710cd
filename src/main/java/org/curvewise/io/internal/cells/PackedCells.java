package org.curvewise.io.internal.cells;

import java.util.ArrayList;
import java.util.List;

/**
 * The text of one column, header first, in little more than a byte for each character.
 *
 * <p>Cells are packed into strings, a page at a time. Each starts with its length plus one, as a character; a zero
 * stands for the cell before.
 */
public final class PackedCells {
    private static final int PAGE = 32;
    private static final int PAGE_OVERHEAD = 52;

    private final List<String> pages = new ArrayList<>();
    private final StringBuilder open = new StringBuilder();
    private final DecimalEvidence evidence = new DecimalEvidence();
    private String last = "";
    private int size;
    private boolean blank = true;

    /** Adds a cell, and returns about how many bytes that took. */
    public int add(String cell) {
        int before = open.length();
        if (before > 0 && cell.equals(last)) {
            open.append('\0');
        } else {
            open.append((char) (cell.length() + 1)).append(cell);
            evidence.add(cell);
            blank &= cell.isEmpty();
            last = cell;
        }
        int bytes = open.length() - before;
        if (++size % PAGE == 0) {
            finish();
            bytes += PAGE_OVERHEAD;
        }
        return bytes;
    }

    /** Closes the page that is being filled. */
    public void finish() {
        pages.add(open.toString());
        open.setLength(0);
    }

    public String get(int index) {
        String page = pages.get(index / PAGE);
        int start = 0;
        int end = 0;
        for (int skipped = 0, at = 0; skipped <= index % PAGE; skipped++) {
            int width = page.charAt(at);
            if (width > 0) {
                start = at + 1;
                end = at + width;
            }
            at += Math.max(width, 1);
        }
        return page.substring(start, end);
    }

    /** The end of a run of cells that are the same as a given one. The cell at the end may be the same again. */
    public int endOfRun(int index) {
        String page = pages.get(index / PAGE);
        int at = 0;
        for (int skipped = 0; skipped <= index % PAGE; skipped++) {
            at += Math.max(page.charAt(at), 1);
        }
        int end = index + 1;
        while (at < page.length() && page.charAt(at++) == 0) {
            end++;
        }
        return end;
    }

    public int size() {
        return size;
    }

    public boolean isBlank() {
        return blank;
    }

    public DecimalEvidence evidence() {
        return evidence;
    }
}
