package org.curvewise.io.internal.text;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;
import org.curvewise.InputException;
import org.curvewise.io.ReadOptions;

/** Tells a file's format from its first bytes, and hands it to the right reader. */
public final class TableFormats {
    private static final int BUFFER = 1 << 16;

    private TableFormats() {}

    public static TableText read(InputStream source, ReadOptions options) throws IOException {
        InputStream in = new BufferedInputStream(new Bounded(source, Long.MAX_VALUE), BUFFER);
        if (startsWith(in, "\u001f\u008b")) {
            in = new BufferedInputStream(
                    new Bounded(new GZIPInputStream(in, BUFFER), SizeLimits.UNPACKED_BYTES), BUFFER);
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

    /** A stream that refuses to go past a size. */
    public static final class Bounded extends InputStream {
        private final InputStream in;
        private final long limit;
        private long count;

        public Bounded(InputStream in, long limit) {
            this.in = in;
            this.limit = limit;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int read = in.read(bytes, offset, length);
            count += Math.max(read, 0);
            if (count > limit) {
                throw new InputException(
                        "the file unpacks to more than the limit of " + (limit >> 20) + " MB; split it");
            }
            return read;
        }

        /** Always claims more, or a gzip file of several members would end silently wherever a pipe paused. */
        @Override
        public int available() {
            return 1;
        }
    }
}
