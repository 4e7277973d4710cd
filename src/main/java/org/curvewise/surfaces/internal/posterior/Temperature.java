package org.curvewise.surfaces.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.numeric.LogDensities;
import org.curvewise.numeric.Simplex;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.em.MixtureLikelihood;
import org.curvewise.surfaces.internal.prior.MixtureComponent;

/**
 * What the log probabilities of the classes are divided by, so that they mean what they say. The model's faults add up
 * over a surface's values, so it grows with their number. It never changes the order of the classes.
 *
 * @param slow a, the part that grows with the root of the number of values
 * @param fast b, the part that grows with its power 3/2, and in proportion to it beyond the usual number
 * @param usual m̄, the mean number of values in a held-out surface
 */
public record Temperature(double slow, double fast, double usual) {
    /** The probabilities as the model gives them. No surface is fuller than usual. */
    public static final Temperature NONE = new Temperature(0, 0, Double.MAX_VALUE);

    /** The shares of a held-out surface's values that are kept, in turn. */
    private static final double[] KEPT = {1, 0.3, 0.1, 0.04};

    private static final int MOST_JUDGED = 2000;

    /** This is added to each probability in the score, so that one wrong label cannot flatten them all. */
    private static final double FLOOR = 1e-5;

    /** A held-out surface with some values hidden: its log joint with each class, its true class, and its count. */
    record Trial(double[] logs, int answer, int values) {}

    /** T for a surface with so many values. Equation 39 of docs/methods/surfaces.md. */
    public double at(int values) {
        double share = values / usual;
        return 1 + slow * Math.sqrt(share) + fast * share * Math.sqrt(Math.min(1, share));
    }

    /** A surface's log joints with the classes, divided by T. */
    double[] applied(double[] logs, int values) {
        double temperature = at(values);
        return Arrays.stream(logs).map(log -> log / temperature).toArray();
    }

    /**
     * Learns it from each class's held-out surfaces, whole and with values hidden.
     *
     * @param mixtures each class's components, fitted without those surfaces and weighted by the class's share
     */
    public static Temperature learn(
            MixtureLikelihood likelihood,
            List<List<Surface>> heldOut,
            List<List<MixtureComponent>> mixtures,
            Randoms random) {
        int stride = 1 + heldOut.stream().mapToInt(List::size).sum() / MOST_JUDGED;
        List<Surface> judged = new ArrayList<>();
        List<Integer> answers = new ArrayList<>();
        for (int c = 0; c < heldOut.size(); c++) {
            for (int i = 0; i < heldOut.get(c).size(); i += stride) {
                judged.add(heldOut.get(c).get(i));
                answers.add(c);
            }
        }
        if (judged.isEmpty()) {
            return NONE;
        }
        double usual = judged.stream()
                .mapToInt(surface -> surface.seen().length)
                .average()
                .orElseThrow();
        List<MixtureComponent> all = mixtures.stream().flatMap(List::stream).toList();
        List<Trial> trials = new ArrayList<>();
        for (double share : KEPT) {
            List<Surface> thinned = new ArrayList<>();
            judged.forEach(surface -> thinned.add(thin(surface, thinned.size(), share, random)));
            MixtureLikelihood own = likelihood.of(thinned);
            double[][] logs = NoiseInflation.classLogs(own, mixtures, own.logJoints(all, thinned), usual);
            for (int i = 0; i < logs.length; i++) {
                trials.add(new Trial(logs[i], answers.get(i), thinned.get(i).seen().length));
            }
        }
        return best(trials, usual);
    }

    /** The mode of the trials' lightly penalised log score. Equation 40 of docs/methods/surfaces.md. */
    static Temperature best(List<Trial> trials, double usual) {
        double[] mode = Simplex.maximise(
                        logs -> new Temperature(Math.exp(logs[0]), Math.exp(logs[1]), usual).score(trials)
                                + LogDensities.normalPrior(logs[0], 0, 2)
                                + LogDensities.normalPrior(logs[1], 0, 2),
                        new double[2],
                        0.7)
                .getPoint();
        return new Temperature(Math.exp(mode[0]), Math.exp(mode[1]), usual);
    }

    private double score(List<Trial> trials) {
        double sum = 0;
        for (Trial trial : trials) {
            double[] logs = applied(trial.logs(), trial.values());
            sum += Math.log(FLOOR + Math.exp(logs[trial.answer()] - LogDensities.logSumExp(logs)));
        }
        return sum;
    }

    /** A surface with a random share of its values, and at least one. */
    private static Surface thin(Surface surface, int index, double share, Randoms random) {
        int count = surface.seen().length;
        int[] kept = new int[(int) Math.ceil(share * count)];
        for (int k = 0, at = 0; at < kept.length; k++) {
            if (random.index(count - k) < kept.length - at) {
                kept[at++] = k;
            }
        }
        return new Surface(
                index,
                kept.length == count ? surface.pattern() : -1 - index,
                IntStream.of(kept).map(k -> surface.seen()[k]).toArray(),
                IntStream.of(kept).mapToDouble(k -> surface.values()[k]).toArray(),
                new int[0]);
    }

    /** This as one array, for checkpoints and saved fits. */
    public double[] pack() {
        return new double[] {slow, fast, usual};
    }

    /** The inverse of {@link #pack}. */
    public static Temperature unpack(double[] packed) {
        return new Temperature(packed[0], packed[1], packed[2]);
    }
}
