package org.curvewise.io.internal.cells;

import org.curvewise.InputException;

/** How large a table may be. */
public final class SizeLimits {
    public static final int ROWS = 100_000_000;
    public static final int COLUMNS = 100_000;
    public static final int CELL_LENGTH = 32_767;
    public static final long UNPACKED_BYTES = 4L << 30;
    public static final long WORKBOOK_BYTES = 1L << 30;

    private SizeLimits() {}

    /** The bytes that a table's cells may take. The rest of the heap is left for what is made from them. */
    public static long cellBytes() {
        return Runtime.getRuntime().maxMemory() / 2;
    }

    /** The error for data that need more heap than there is. */
    public static InputException heap(String what) {
        long megabytes = Runtime.getRuntime().maxMemory() >> 20;
        return new InputException(what + " needs more than the " + megabytes
                + " MB of heap that Java has; give it more," + " such as JAVA_OPTS=-Xmx" + (megabytes / 512 + 1) + "g");
    }
}
