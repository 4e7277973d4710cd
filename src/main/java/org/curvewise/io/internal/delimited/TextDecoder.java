package org.curvewise.io.internal.delimited;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import org.curvewise.InputException;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a text file. A byte-order mark decides the encoding, then the user, then the content: UTF-16 if every other
 * byte is zero, UTF-8 if it is valid, and Windows-1252 if the rest looks like Western text.
 */
public final class TextDecoder extends Reader {
    private static final int PROBE = 64;
    private static final int LONGEST_ACCENTED_RUN = 2;
    private static final String ADVICE =
            "give the encoding with ReadOptions.withEncoding(), such as windows-1251 or Shift_JIS,"
                    + " or save the file as UTF-8";

    private final InputStream in;
    private final ByteBuffer bytes = ByteBuffer.allocate(1 << 16).flip();
    private final CharBuffer chars = CharBuffer.allocate(1 << 16).flip();
    private CharsetDecoder decoder;
    private boolean undecided;
    private boolean guessed;
    private boolean ended;
    private long line = 1;
    private char previous;
    private int accentedRun;

    private TextDecoder(InputStream in, @Nullable Charset charset) {
        this.in = in;
        this.decoder = (charset == null ? StandardCharsets.UTF_8 : charset).newDecoder();
        this.undecided = charset == null;
    }

    /** A decoder of a stream that supports marks. */
    public static TextDecoder of(InputStream in, @Nullable Charset given) throws IOException {
        in.mark(PROBE);
        String start = new String(in.readNBytes(PROBE), StandardCharsets.ISO_8859_1);
        in.reset();
        if (start.startsWith("\u00ef\u00bb\u00bf")) {
            in.skipNBytes(3);
            // Tecan's SparkControl writes this mark, and then a degree sign in Windows-1252.
            return new TextDecoder(in, null);
        } else if (start.startsWith("\u00ff\u00fe\0\0") || start.startsWith("\0\0\u00fe\u00ff")) {
            return new TextDecoder(in, Charset.forName("UTF-32"));
        } else if (start.startsWith("\u00ff\u00fe") || start.startsWith("\u00fe\u00ff")) {
            return new TextDecoder(in, StandardCharsets.UTF_16);
        } else if (given != null) {
            return new TextDecoder(in, given);
        }
        int[] zeros = new int[2];
        for (int i = 0; i < start.length(); i++) {
            zeros[i % 2] += start.charAt(i) == 0 ? 1 : 0;
        }
        if (Math.abs(zeros[0] - zeros[1]) > start.length() / 8) {
            return new TextDecoder(in, zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
        }
        return new TextDecoder(in, null);
    }

    /** Whether Windows-1252 was assumed. */
    boolean guessed() {
        return guessed;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        if (!chars.hasRemaining() && !decode()) {
            return -1;
        }
        int count = Math.min(length, chars.remaining());
        chars.get(buffer, offset, count);
        return count;
    }

    @Override
    public void close() {
        // The stream belongs to the caller.
    }

    private boolean decode() throws IOException {
        chars.clear();
        while (true) {
            CoderResult result = decoder.decode(bytes, chars, ended);
            if (chars.position() > 0 || (ended && !result.isError())) {
                chars.flip();
                inspect();
                return chars.hasRemaining();
            } else if (!result.isError()) {
                bytes.compact();
                int read = in.read(bytes.array(), bytes.position(), bytes.remaining());
                ended = read < 0;
                bytes.position(bytes.position() + Math.max(read, 0)).flip();
            } else if (undecided) {
                decoder = Charset.forName("windows-1252").newDecoder();
                undecided = false;
                guessed = true;
            } else {
                throw notInEncoding();
            }
        }
    }

    private void inspect() {
        char[] text = chars.array();
        for (int i = 0; i < chars.limit(); i++) {
            char c = text[i];
            if (c == 0) {
                throw new InputException(
                        "line " + line + " holds binary data; the file must be a CSV, .gz or .xlsx table,"
                                + " or else needs ReadOptions.withEncoding()");
            }
            line += c == '\r' || (c == '\n' && previous != '\r') ? 1 : 0;
            if (guessed && previous >= '\u00c2' && previous <= '\u00c5' && c >= 0x80 && (c < 0xc0 || c > 0xff)) {
                throw new InputException("line " + line
                        + " is UTF-8, but earlier text is not; repair the file, or give ReadOptions.withEncoding()");
            }
            previous = c;
            undecided &= c < 0x80;
            accentedRun = c < 0x80 || c == '\u00a0' ? 0 : accentedRun + 1;
            if (guessed && accentedRun > LONGEST_ACCENTED_RUN) {
                throw notInEncoding();
            }
        }
    }

    private InputException notInEncoding() {
        String tried = guessed ? "UTF-8 or Western European" : decoder.charset().name();
        return new InputException("line " + line + " is not " + tried + " text; " + ADVICE);
    }
}
