package org.curvewise.linalg.cuda;

import java.nio.LongBuffer;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.jspecify.annotations.Nullable;

/**
 * Row-major matrices at an address. To the column-major libraries, the same memory holds their transposes.
 *
 * @param stride the doubles from one matrix to the next, or zero if one serves for all
 * @param height the stored rows of each
 * @param width the stored columns, and the libraries' leading dimension
 */
record DeviceMatrices(long address, long stride, int height, int width, boolean transposed, boolean spilled) {
    /** An operand that is left out. */
    static final DeviceMatrices NONE = new DeviceMatrices(0, 0, 1, 1, false, false);

    static DeviceMatrices of(MemoryBlock block, int count, int rows, int columns) {
        return new DeviceMatrices(
                block.address(), count == 1 ? 0 : (long) rows * columns, rows, columns, false, block.spilled());
    }

    static DeviceMatrices of(Batch batch) {
        MemoryBlock block = ((DeviceRows) batch.storage()).block();
        long width = batch.width();
        return new DeviceMatrices(
                block.address() + batch.firstRow(0) * width * Double.BYTES,
                (batch.firstRow(1) - batch.firstRow(0)) * width,
                batch.isTransposed() ? batch.columns() : batch.rows(),
                batch.width(),
                batch.isTransposed(),
                block.spilled());
    }

    /** Each list as a matrix of one row. */
    static DeviceMatrices of(@Nullable Indices lists) {
        return lists == null ? NONE : of(((DeviceRows) lists.storage()).block(), lists.count(), 1, lists.length());
    }

    DeviceMatrices t() {
        return new DeviceMatrices(address, stride, height, width, !transposed, spilled);
    }

    /** The matrices from the given one on. */
    DeviceMatrices from(int matrix) {
        return new DeviceMatrices(address + matrix * stride * Double.BYTES, stride, height, width, transposed, spilled);
    }

    /** The entries from a given one down and to the right. A task says how far they reach. */
    DeviceMatrices corner(int row, int column) {
        return new DeviceMatrices(
                address + offset(row, column) * Double.BYTES, stride, height, width, transposed, spilled);
    }

    /** One matrix as a batch of its own corners, each so many rows and columns on from the last. */
    DeviceMatrices every(int rows, int columns) {
        return new DeviceMatrices(address, offset(rows, columns), height, width, transposed, spilled);
    }

    private long offset(long row, long column) {
        return transposed ? column * width + row : row * width + column;
    }

    /** The diagonal of each square matrix, as a row. */
    DeviceMatrices diagonal() {
        return new DeviceMatrices(address, stride, height, width + 1, true, spilled);
    }

    /** So many matrices, and the rows between them, as one tall matrix. */
    DeviceMatrices asOne(int count) {
        return new DeviceMatrices(address, 0, (int) (extent(count) / width), width, false, spilled);
    }

    /** The same layout at another place on the device. */
    DeviceMatrices at(long other) {
        return new DeviceMatrices(other, stride, height, width, transposed, false);
    }

    /** The doubles from the start of the first matrix to the end of the last. */
    long extent(int count) {
        return (count - 1) * stride + (long) height * width;
    }

    /** Whether the matrices follow each other with no gap. */
    boolean isPacked(int count) {
        return extent(count) == (long) count * height * width;
    }

    /** Writes the struct of the same name. A single row or column repeats. */
    void writeTo(LongBuffer words) {
        long down = height == 1 ? 0 : width;
        long across = width == 1 ? 0 : 1;
        words.put(address).put(stride).put(transposed ? across : down).put(transposed ? down : across);
    }
}
