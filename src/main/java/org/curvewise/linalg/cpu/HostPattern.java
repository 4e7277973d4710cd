package org.curvewise.linalg.cpu;

import org.curvewise.linalg.Storage;

/** What the CPU keeps beside the lists of a sparse matrix: the cold rows of a pass through them in either direction. */
record HostPattern(ColdRows forward, ColdRows backward) implements Storage {
    HostPattern(int points, int length, int[] lists) {
        this(new ColdRows(points, length, lists, false), new ColdRows(points, length, lists, true));
    }

    @Override
    public void release() {
        // It is small beside the lists, and goes with them.
    }
}
