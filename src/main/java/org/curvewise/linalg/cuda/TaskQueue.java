package org.curvewise.linalg.cuda;

/** Where one workspace's work goes, in order. Lengths count doubles. */
interface TaskQueue {
    /** Queues a task, which may take scratch from the arena. */
    void run(Task task, Arena arena);

    /** Queues the clearing of the start of a block. */
    void zero(Block block, long length);

    /** Queues an upload into packed matrices. */
    void write(double[] values, int length, View target);

    /** Downloads packed matrices. */
    void read(View source, int length, double[] values);

    /** Waits until all is done. */
    void finish();

    /** Gives back what the queue holds. It is finished, or has failed. */
    void close();
}
