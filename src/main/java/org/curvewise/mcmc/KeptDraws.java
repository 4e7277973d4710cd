package org.curvewise.mcmc;

import org.curvewise.FitState;

/** Draws in single precision, as a fit keeps and saves them. That is far finer than their Monte Carlo error. */
public record KeptDraws(int count, float[] values) {
    /** Rounds the rows of a block. */
    public static KeptDraws of(double[][] rows) {
        int size = rows[0].length;
        float[] values = new float[Math.multiplyExact(rows.length, size)];
        for (int row = 0; row < rows.length; row++) {
            for (int i = 0; i < size; i++) {
                values[row * size + i] = (float) rows[row][i];
            }
        }
        return new KeptDraws(rows.length, values);
    }

    /** The values in one draw. */
    public int size() {
        return values.length / count;
    }

    /** Some consecutive values of one draw. */
    public double[] get(int draw, int from, int length) {
        double[] part = new double[length];
        for (int i = 0, at = draw * size() + from; i < length; i++) {
            part[i] = values[at + i];
        }
        return part;
    }

    /** The same draws of just some of their values. */
    public KeptDraws select(int[] positions) {
        float[] selected = new float[count * positions.length];
        for (int i = 0; i < selected.length; i++) {
            selected[i] = values[i / positions.length * size() + positions[i % positions.length]];
        }
        return new KeptDraws(count, selected);
    }

    /** Adds these draws to a fit's state. */
    public void save(FitState state, String name) {
        state.put(name, values).put(name + ".count", new int[] {count});
    }

    /** Draws from a saved fit. */
    public static KeptDraws restore(FitState state, String name) {
        return new KeptDraws(state.ints(name + ".count")[0], state.floats(name));
    }
}
