package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** An orthonormal basis that grows by one vector at a time. */
final class OrthonormalBasis {
    private static final double INDEPENDENT = 1e-7;

    private final List<double[]> vectors = new ArrayList<>();

    /** Adds a vector, and says whether it reached outside the span. */
    boolean add(double[] vector) {
        double[] rest = rest(vector);
        boolean outside = reachesOut(rest, vector);
        if (outside) {
            double length = Math.sqrt(dot(rest, rest));
            vectors.add(Arrays.stream(rest).map(value -> value / length).toArray());
        }
        return outside;
    }

    /** Whether a vector reaches outside the span. */
    boolean excludes(double[] vector) {
        return reachesOut(rest(vector), vector);
    }

    private static boolean reachesOut(double[] rest, double[] vector) {
        return dot(rest, rest) > INDEPENDENT * INDEPENDENT * dot(vector, vector);
    }

    /** The part of a vector that lies outside the span. */
    double[] rest(double[] vector) {
        double[] rest = vector.clone();
        for (int pass = 0; pass < 2; pass++) {
            for (double[] other : vectors) {
                double shared = dot(rest, other);
                for (int i = 0; i < rest.length; i++) {
                    rest[i] -= shared * other[i];
                }
            }
        }
        return rest;
    }

    /** The vectors that were added after so many. */
    List<double[]> since(int rank) {
        return List.copyOf(vectors.subList(rank, rank()));
    }

    int rank() {
        return vectors.size();
    }

    /** Fills the whole space, and returns the vectors that this took. */
    List<double[]> complement(int dimension) {
        int before = rank();
        for (int i = 0; i < dimension && rank() < dimension; i++) {
            double[] unit = new double[dimension];
            unit[i] = 1;
            add(unit);
        }
        return vectors.subList(before, rank());
    }

    static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }
}
