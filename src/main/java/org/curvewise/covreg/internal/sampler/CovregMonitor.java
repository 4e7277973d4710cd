package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.covreg.internal.data.StandardisedSeries;
import org.curvewise.covreg.internal.prior.MeanModel;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.fitting.Standardisation;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.MonitoredQuantities;
import org.curvewise.numeric.Grids;
import org.jspecify.annotations.Nullable;

/** The quantities that convergence is judged on. Only the mean, the covariance and the noise are identified. */
public final class CovregMonitor {
    private static final int SPREAD = MonitoredQuantities.VALUES_PER_FUNCTION;
    private static final int MOST_NOISES = 200;

    private final MonitoredQuantities<Reading> quantities = new MonitoredQuantities<>();
    private final ParameterLayout layout;

    /** The series that is monitored at each of the chosen rows. */
    private final int[] members;

    /** The basis at each of those rows. */
    private final double[][] bases;

    private final @Nullable MeanModel mean;

    /** The mean's basis at each of those rows. */
    private final double[][] meanBases;

    /** Chooses the quantities, in the user's units. Their names count the user's series and the rows from 1. */
    public CovregMonitor(
            Workspace workspace, DataMatrices matrices, StandardisedSeries standardised, @Nullable MeanModel mean) {
        this.mean = mean;
        layout = matrices.layout;
        int[] users = new int[layout.series()];
        IntStream.range(0, users.length).forEach(user -> users[standardised.places()[user]] = user + 1);
        for (int j : Grids.spread(layout.series(), MOST_NOISES)) {
            double sd = standardised.units().get(j).sd();
            quantities.addParameter("noise_variance[" + users[j] + "]", now -> sd * sd * now.noise(j));
        }
        int[] rows = MonitoredQuantities.spread(matrices.rows);
        double[] basis = workspace.download(matrices.basis);
        bases = Arrays.stream(rows)
                .mapToObj(row -> Arrays.copyOfRange(basis, row * layout.rank(), (row + 1) * layout.rank()))
                .toArray(double[][]::new);
        double[] meanBasis = matrices.mean == null ? new double[0] : workspace.download(matrices.mean.basis());
        int width = meanBasis.length / matrices.rows;
        meanBases = Arrays.stream(rows)
                .mapToObj(
                        row -> Arrays.copyOf(Arrays.copyOfRange(meanBasis, row * width, (row + 1) * width), width + 1))
                .toArray(double[][]::new);
        members = IntStream.range(0, rows.length)
                .map(i -> layout.series() <= SPREAD ? i % layout.series() : i * 7 % SPREAD * layout.series() / SPREAD)
                .toArray();
        IntStream.range(0, rows.length).forEach(i -> {
            int j = members[i];
            Standardisation units = standardised.units().get(j);
            double partnerSd = standardised.units().get(partner(i)).sd();
            String where = "," + (rows[i] + 1) + "]";
            quantities.add("mean[" + users[j] + where, now -> units.original(now.own[i][layout.factors()]));
            quantities.add(
                    "variance[" + users[j] + where,
                    now -> units.sd() * units.sd() * (layout.sharedCovariance(now.own[i], now.own[i]) + now.noise(j)));
            if (layout.series() > 1) {
                quantities.add(
                        "covariance[" + users[j] + "," + users[partner(i)] + where,
                        now -> units.sd() * partnerSd * layout.sharedCovariance(now.own[i], now.partners[i]));
            }
        });
    }

    /** The other series of the covariance that is monitored at one of the chosen rows. */
    private int partner(int chosen) {
        return (members[chosen] + 1) % layout.series();
    }

    /** The quantities. The noise variances are the parameters among them. */
    public MonitoredQuantities<?> quantities() {
        return quantities;
    }

    /** One chain's current draw, with the loadings of the monitored series and of their partners at each chosen row. */
    final class Reading {
        private final double[] draw = new double[layout.size()];
        private final double[] functions = new double[layout.functions()];
        private final double[][] own = new double[members.length][layout.factors() + 1];
        private final double[][] partners = new double[members.length][layout.factors() + 1];

        /** Writes each quantity's value in the chain's current state. */
        void read(Sweep sweep, double[] values) {
            sweep.record(draw);
            for (int i = 0; i < members.length; i++) {
                layout.functions(draw, bases[i], functions);
                layout.loadings(draw, functions, members[i], own[i]);
                layout.loadings(draw, functions, partner(i), partners[i]);
                if (mean != null && sweep.mean != null) {
                    own[i][layout.factors()] = mean.in(layout, draw)
                            .ofSeries(members[i], mean.functions(sweep.mean.coefficients, meanBases[i]), 0);
                }
            }
            quantities.read(this, values);
        }

        private double noise(int series) {
            return draw[layout.noiseStart() + series];
        }
    }
}
