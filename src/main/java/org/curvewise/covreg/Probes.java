package org.curvewise.covreg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.curvewise.gp.Grids;
import org.curvewise.linalg.Workspace;

/** The quantities that convergence is judged on. Only the mean, the covariance and the noise are identified. */
final class Probes {
    private static final int SPREAD = 20;
    private static final int MOST_NOISES = 200;

    private final Shape shape;
    private final Sample sample;
    private final int[] noises;
    private final int[] members;
    private final double[][] bases;
    private final List<String> names = new ArrayList<>();

    /** Names count the user's series and the rows from 1. */
    Probes(Workspace workspace, Design design, Sample sample) {
        this.shape = design.shape;
        this.sample = sample;
        int[] users = new int[shape.series()];
        IntStream.range(0, users.length).forEach(user -> users[sample.places()[user]] = user + 1);
        noises = Grids.spread(shape.series(), MOST_NOISES);
        Arrays.stream(noises).forEach(j -> names.add("noise_variance[" + users[j] + "]"));
        int[] rows = Grids.spread(design.rows, SPREAD);
        double[] basis = workspace.download(design.basis);
        bases = Arrays.stream(rows)
                .mapToObj(row -> Arrays.copyOfRange(basis, row * shape.rank(), (row + 1) * shape.rank()))
                .toArray(double[][]::new);
        members = IntStream.range(0, rows.length)
                .map(i -> shape.series() <= SPREAD ? i % shape.series() : i * 7 % SPREAD * shape.series() / SPREAD)
                .toArray();
        for (int i = 0; i < rows.length; i++) {
            String where = "," + (rows[i] + 1) + "]";
            names.add("mean[" + users[members[i]] + where);
            names.add("variance[" + users[members[i]] + where);
            if (shape.series() > 1) {
                names.add("covariance[" + users[members[i]] + "," + users[partner(i)] + where);
            }
        }
    }

    private int partner(int probe) {
        return (members[probe] + 1) % shape.series();
    }

    List<String> names() {
        return names;
    }

    /** The names of the noise variances. */
    List<String> scalars() {
        return names.subList(0, noises.length);
    }

    /** One chain's reader of draws, in the user's units. */
    BiConsumer<double[], double[]> reader() {
        double[] functions = new double[shape.functions()];
        double[] own = new double[shape.factors() + 1];
        double[] other = new double[shape.factors() + 1];
        double[] scales = sample.scales();
        return (draw, out) -> {
            int at = 0;
            for (int j : noises) {
                out[at++] = scales[j] * scales[j] * draw[shape.noise() + j];
            }
            for (int i = 0; i < members.length; i++) {
                int j = members[i];
                shape.functions(draw, bases[i], functions);
                shape.loadings(draw, functions, j, own);
                shape.loadings(draw, functions, partner(i), other);
                out[at++] = sample.centres()[j] + scales[j] * own[shape.factors()];
                out[at++] = scales[j] * scales[j] * (shape.shared(own, own) + draw[shape.noise() + j]);
                if (shape.series() > 1) {
                    out[at++] = scales[j] * scales[partner(i)] * shape.shared(own, other);
                }
            }
        };
    }
}
