package org.curvewise.linalg.cuda;

/** Where one workspace's work goes, in order. Lengths count doubles. */
interface TaskQueue {
    /** Queues a task, which may take scratch from the workspace's memory. */
    void run(DeviceTask task, WorkspaceMemory memory);

    /** Queues the clearing of the start of a block. */
    void zero(MemoryBlock block, long length);

    /** Queues an upload into packed matrices. */
    void write(double[] values, int length, DeviceMatrices target);

    /** Queues an upload of 32-bit words, two to a double. */
    void write(int[] words, MemoryBlock target);

    /** Queues a download of packed matrices, which arrives with {@link #finish}. */
    void read(DeviceMatrices source, int length, double[] values);

    /** Waits until all is done. */
    void finish();

    /** Gives back what the queue holds. It is finished, or has failed. */
    void close();
}
