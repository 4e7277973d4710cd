package org.curvewise.io.internal.formats;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;
import org.curvewise.InputException;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.internal.cells.BoundedInput;
import org.curvewise.io.internal.cells.SizeLimits;
import org.curvewise.io.internal.cells.TableText;
import org.curvewise.io.internal.delimited.DelimitedTextReader;
import org.curvewise.io.internal.delimited.TextDecoder;
import org.curvewise.io.internal.workbook.WorkbookReader;

/** Tells a file's format from its first bytes, and hands it to the right reader. */
public final class TableFormats {
    private static final int BUFFER = 1 << 16;

    private TableFormats() {}

    public static TableText read(InputStream source, ReadOptions options) throws IOException {
        InputStream in = new BufferedInputStream(new BoundedInput(source, Long.MAX_VALUE), BUFFER);
        if (startsWith(in, "\u001f\u008b")) {
            in = new BufferedInputStream(
                    new BoundedInput(new GZIPInputStream(in, BUFFER), SizeLimits.UNPACKED_BYTES), BUFFER);
        }
        InputException.require(
                !startsWith(in, "\u00d0\u00cf\u0011\u00e0"),
                "the file is an old or encrypted Excel workbook; save it as .xlsx with no password, or as CSV");
        try {
            if (startsWith(in, "PK\u0003\u0004")) {
                return WorkbookReader.read(in, options);
            }
            if (startsWith(in, PackageTable.SIGNATURE)) {
                return PackageTable.read(in, options);
            }
            InputException.require(
                    options.sheet() == null,
                    "ReadOptions.withSheet() is for .xlsx workbooks, and this file is not one");
            return DelimitedTextReader.read(TextDecoder.of(in, options.encoding()), options);
        } catch (OutOfMemoryError e) {
            // The builder's own count comes first, but it cannot see a workbook's strings or the rest of the heap.
            throw SizeLimits.heap("the table");
        }
    }

    private static boolean startsWith(InputStream in, String bytes) throws IOException {
        in.mark(bytes.length());
        String start = new String(in.readNBytes(bytes.length()), StandardCharsets.ISO_8859_1);
        in.reset();
        return start.equals(bytes);
    }
}
