package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Family;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Summaries;
import org.curvewise.observation.Link;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.CurveBasis;
import org.curvewise.smooth.internal.sampler.RandomStreams;

/** The mean curve at some times, with its band, from the draws of its coefficients and of the part that they lack. */
final class MeanBand {
    /** A time is distant from the data if the part outside the basis has this share of the mean's variance there. */
    private static final double DISTANT_SHARE = 0.1;

    private final Workspace workspace;
    private final CurveBasis curveBasis;
    private final PopulationDraws posterior;
    private final Link link;
    private final double[] times;
    private final double[] baseline;
    private final int draws;
    /** The standardised draws without the part outside the basis, by draw and then by time. */
    private final double[] seen;

    /** @param basis b(t) at each of the times */
    MeanBand(
            Workspace workspace,
            CurveBasis curveBasis,
            PopulationDraws posterior,
            Link link,
            double[] times,
            Batch basis) {
        this.workspace = workspace;
        this.curveBasis = curveBasis;
        this.posterior = posterior;
        this.link = link;
        this.times = times;
        baseline = curveBasis.baseline(workspace, times);
        Batch coefficients = CurvePredictor.meanDraws(workspace, posterior, curveBasis.rank());
        draws = coefficients.rows();
        Batch values = workspace.matrix(draws, times.length);
        workspace.product(coefficients, basis.t(), values);
        Batch meanError = curveBasis.meanErrorAt(workspace, times, basis);
        Batch weights = workspace.matrix(draws, meanError.columns());
        new Normals(workspace, Randoms.keyed(posterior.seed(), RandomStreams.MEAN_ERROR)).fill(weights);
        workspace.product(1, weights, meanError.t(), 1, values);
        seen = workspace.download(values);
    }

    /** The band in the data's units, given the variance that lies outside the basis at each time. */
    Band of(double[] unseenVariances, double level) {
        double[] sds = Arrays.stream(unseenVariances).map(Math::sqrt).toArray();
        double[][] curves = new double[draws][times.length];
        Randoms random = Randoms.keyed(posterior.seed(), RandomStreams.UNSEEN);
        for (int i = 0; i < draws; i++) {
            // One draw serves all times, so that a time's estimate does not depend on which others are asked for.
            double unseen = random.normal();
            for (int j = 0; j < times.length; j++) {
                curves[i][j] = value(i, j, sds[j] * unseen);
            }
        }
        Band band = Summaries.band(curves, level);
        int[] distant = IntStream.range(0, times.length)
                .filter(j -> unseenVariances[j] > DISTANT_SHARE * (unseenVariances[j] + seenVariance(j)))
                .toArray();
        if (distant.length > 1) {
            // Distant times do not move as one, and a band must hold them all as they go their own ways.
            redrawJointly(distant, unseenVariances, curves);
        }
        Band joint = distant.length > 1 ? Summaries.band(curves, level) : band;
        double least = link.family() == Family.GAUSSIAN ? Double.NEGATIVE_INFINITY : 0;

        double[] lower = new double[times.length];
        double[] upper = new double[times.length];
        Arrays.setAll(
                lower,
                j -> Math.max(
                        least, Math.min(joint.lower(j), band.pointwise().get(j).lower())));
        Arrays.setAll(
                upper,
                j -> Math.min(
                        link.ceiling(),
                        Math.max(joint.upper(j), band.pointwise().get(j).upper())));
        return new Band(band.pointwise(), lower, upper);
    }

    private double value(int draw, int time, double unseen) {
        return link.invert(baseline[time] + curveBasis.units().sd() * (seen[draw * times.length + time] + unseen));
    }

    private double seenVariance(int time) {
        double sum = 0;
        double squares = 0;
        for (int at = time; at < seen.length; at += times.length) {
            sum += seen[at];
            squares += seen[at] * seen[at];
        }
        return Math.max(0, squares - sum * sum / draws) / draws;
    }

    /** Gives the part outside the basis its own correlations among some of the times. */
    private void redrawJointly(int[] positions, double[] unseenVariances, double[][] curves) {
        double[] chosen = Arrays.stream(positions).mapToDouble(j -> times[j]).toArray();
        double[] left =
                Arrays.stream(positions).mapToDouble(j -> unseenVariances[j]).toArray();
        Batch further = curveBasis.furtherAt(workspace, chosen);
        workspace.multiply(Math.sqrt(posterior.unseenVariance() / posterior.meanWeight()), further, further);
        Normals normals = new Normals(workspace, Randoms.keyed(posterior.seed(), RandomStreams.DISTANT));
        Batch sum = workspace.matrix(draws, chosen.length);
        double[] madeUp = new double[chosen.length];
        for (Batch functions : List.of(further, curveBasis.priorMean().unseenAt(workspace, chosen))) {
            try (Batch weights = workspace.matrix(draws, functions.columns())) {
                normals.fill(weights);
                workspace.product(1, weights, functions.t(), 1, sum);
            }
            workspace.squaredNorms(functions.regroup(1), madeUp);
            Arrays.setAll(left, j -> Math.max(0, left[j] - madeUp[j]));
        }
        // The functions are limited in number. What they leave is taken as independent, which errs toward a wide band.
        try (Batch rest = workspace.matrix(draws, chosen.length);
                Batch sds = workspace.matrix(
                        1, left.length, Arrays.stream(left).map(Math::sqrt).toArray())) {
            normals.fill(rest);
            workspace.multiplyEntries(1, rest, sds, 1, sum);
        }
        double[] unseen = workspace.download(sum);
        for (int i = 0; i < draws; i++) {
            for (int j = 0; j < positions.length; j++) {
                curves[i][positions[j]] = value(i, positions[j], unseen[i * positions.length + j]);
            }
        }
    }
}
