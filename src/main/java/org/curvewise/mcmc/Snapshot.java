package org.curvewise.mcmc;

import java.util.Arrays;
import java.util.function.Consumer;
import org.curvewise.InputException;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * A chain's state as a list of numbers, being either written or read. A chain passes each part of its state through
 * it in a fixed order, so one method serves both directions, and the two cannot drift apart.
 */
public final class Snapshot {
    private final boolean restoring;
    private double[] values;
    private int position;

    private Snapshot(boolean restoring, double[] values) {
        this.restoring = restoring;
        this.values = values;
    }

    /** The numbers that a transfer passes. */
    public static double[] save(Consumer<Snapshot> transfer) {
        Snapshot snapshot = new Snapshot(false, new double[0]);
        transfer.accept(snapshot);
        return Arrays.copyOf(snapshot.values, snapshot.position);
    }

    /** Gives saved numbers back to the transfer that passed them. */
    public static void restore(double[] saved, Consumer<Snapshot> transfer) {
        Snapshot snapshot = new Snapshot(true, saved);
        transfer.accept(snapshot);
        snapshot.requireFit(snapshot.position == saved.length);
    }

    /** Passes a number, and returns the one to keep. */
    public double value(double current) {
        double[] one = {current};
        values(one);
        return one[0];
    }

    /** Passes an array, in place. */
    public void values(double[] array) {
        if (restoring) {
            requireFit(position + array.length <= values.length);
            System.arraycopy(values, position, array, 0, array.length);
        } else {
            if (position + array.length > values.length) {
                values = Arrays.copyOf(values, 2 * position + array.length);
            }
            System.arraycopy(array, 0, values, position, array.length);
        }
        position += array.length;
    }

    /** Passes a batch, in place. */
    public void batch(Workspace workspace, Batch batch) {
        double[] host = workspace.download(batch);
        values(host);
        if (restoring) {
            workspace.upload(host, batch);
        }
    }

    private void requireFit(boolean fits) {
        InputException.require(fits, "the saved state of a chain does not belong to this fit");
    }
}
