package org.curvewise.linalg.cpu;

import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;

/**
 * Runs one workspace's loops over matrices, on several threads if they are worth it.
 *
 * @param ownScratch what the workspace's own thread uses when it works alone
 */
record SharedLoops(Workers workers, Scratch ownScratch) {
    private static final int TASKS_PER_THREAD = 4;

    interface MatrixTask {
        void run(int matrix, Scratch scratch);
    }

    /** Runs a task for each matrix of an output. */
    void each(Batch out, int workPerEntry, MatrixTask task) {
        each(out.count(), out.size() * workPerEntry, task);
    }

    /** Runs so many tasks, which take so many multiply-adds in all. */
    void each(int count, long work, MatrixTask task) {
        if (count == 1 || work < Products.PARALLEL_WORK || !workers.hasIdle()) {
            for (int matrix = 0; matrix < count; matrix++) {
                task.run(matrix, ownScratch);
            }
            return;
        }
        int parts = Math.min(count, TASKS_PER_THREAD * workers.threads());
        workers.forEach(parts, part -> {
            Scratch scratch = new Scratch();
            for (int matrix = (int) ((long) count * part / parts);
                    matrix < (long) count * (part + 1) / parts;
                    matrix++) {
                task.run(matrix, scratch);
            }
        });
    }
}
