package org.curvewise.io.internal.cells;

import java.io.IOException;
import java.io.InputStream;
import org.curvewise.InputException;

/** A stream that refuses to go past a size. */
public final class BoundedInput extends InputStream {
    private final InputStream in;
    private final long limit;
    private long count;

    public BoundedInput(InputStream in, long limit) {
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
            throw new InputException("the file unpacks to more than the limit of " + (limit >> 20) + " MB; split it");
        }
        return read;
    }

    /** Always claims more, or a gzip file of several members would end silently wherever a pipe paused. */
    @Override
    public int available() {
        return 1;
    }
}
