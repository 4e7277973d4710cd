package org.curvewise.anova.internal.prior;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.StratumPrecision;
import org.curvewise.gp.vecchia.Bumps;
import org.curvewise.linalg.Workers;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.OutlierRule;

/**
 * Sums what a fit leaves of one stratum's contrasts under bumps of every width. That shows what no single residual
 * does: a peak in one place, or a faint pattern everywhere.
 */
final class BumpTests {
    /** The chance that data from the model pass the threshold, if there were one independent bump at each value. */
    private static final double FALSE_ALARMS = 0.002;

    /** A fit that leaves less than this share of a bump follows it, however unlikely the bump was. */
    private static final double LEAST_MISSED = 0.2;

    /** A bump is tested exactly if its rough score is this share of the threshold. */
    private static final double PROMISING = 0.85;

    /** A pattern matters if it adds this share to the variance of the sums. */
    private static final double LEAST_EXCESS = 0.2;

    /** No scale's sums are expected to have less than this share of their bound. Below it, the fit follows them. */
    private static final double LEAST_SHARE = 0.5;

    /** That share is measured on one bump in so many, and on at most so many. */
    private static final int PROBE_SPACING = 24;

    private static final int MOST_PROBES = 64;

    /** The tails of the residuals are learnt from an even spread of so many. */
    private static final int SAMPLE = 200_000;

    private final StratumPrecision precision;
    private final List<double[]> scores;
    private final double[] diagonal;
    private final double threshold;
    private final List<Scan> scans;

    /** A bump that the fit misses by so many standard errors. */
    record Peak(double errors, int centre) {}

    /**
     * Sums of one radius that vary too much, by so many standard errors.
     *
     * @param variance that of the pattern's averages under the bumps
     */
    record Pattern(double errors, double radius, double variance) {}

    /**
     * The sums of one scale, and which of them stands out most.
     *
     * @param sum its aᵀC⁻¹u
     * @param meanSquare that of all the sums, each over a bound on its variance
     * @param gain what that would gain if the averages under the bumps had a further variance of one
     */
    private record Scan(Bumps.Scale scale, int contrast, int bump, double sum, double meanSquare, double gain) {}

    /** Makes the sums at the observed points, for a term of so many functions. */
    BumpTests(Bumps bumps, int[] observed, int functions, StratumPrecision precision, Workers workers) {
        this.precision = precision;
        scores = precision.scores();
        diagonal = precision.diagonal();
        double[] sizes = IntStream.of(Grids.spread(scores.size() * observed.length, SAMPLE))
                .mapToDouble(at -> size(at / observed.length, observed[at % observed.length]))
                .sorted()
                .toArray();
        long values = (long) functions * observed.length;
        threshold = Math.max(OutlierRule.limit(sizes, values), Summaries.normalQuantile(1 - FALSE_ALARMS / values));
        scans = workers.map(bumps.scales().size(), scale -> scan(bumps.scales().get(scale)));
    }

    private double size(int contrast, int point) {
        return Math.abs(scores.get(contrast)[point]) / Math.sqrt(diagonal[point]);
    }

    private Scan scan(Bumps.Scale scale) {
        Scan best = new Scan(scale, 0, 0, 0, 0, 0);
        double largest = 0;
        double squares = 0;
        double gains = 0;
        for (int contrast = 0; contrast < scores.size(); contrast++) {
            for (int bump = 0; bump < scale.count(); bump++) {
                Sums sums = new Sums(scores.get(contrast));
                scale.visit(bump, sums);
                double square = sums.score * sums.score / sums.bound;
                squares += square;
                gains += sums.weight * sums.weight / sums.bound;
                if (square > largest) {
                    largest = square;
                    best = new Scan(scale, contrast, bump, sums.score, 0, 0);
                }
            }
        }
        double count = (double) scores.size() * scale.count();
        return new Scan(scale, best.contrast(), best.bump(), best.sum(), squares / count, gains / count);
    }

    private final class Sums implements Bumps.Visitor {
        private final double[] values;
        private double score;
        private double weight;
        private double bound;

        Sums(double[] values) {
            this.values = values;
        }

        @Override
        public void visit(int point, double height) {
            score += height * values[point];
            weight += height * diagonal[point];
            bound += height * height * diagonal[point];
        }
    }

    /**
     * The worst bump that passes the threshold. Equation 41 of docs/methods/anova.md.
     *
     * @param cap the most SDs that one value's residual may count for
     */
    Optional<Peak> peak(double cap) {
        return scans.stream().flatMap(scan -> test(scan, cap).stream()).max(Comparator.comparingDouble(Peak::errors));
    }

    private Optional<Peak> test(Scan scan, double cap) {
        double[] shape = scan.scale().heights(scan.bump());
        double capped = IntStream.range(0, shape.length)
                .filter(point -> shape[point] > 0)
                .mapToDouble(point -> shape[point]
                        * scores.get(scan.contrast())[point]
                        * Math.min(1, cap / size(scan.contrast(), point)))
                .sum();
        double sum = Math.min(Math.abs(scan.sum()), Math.abs(capped));
        double rough = precision.roughInformation(shape);
        if (sum < PROMISING * threshold * Math.sqrt(rough)) {
            return Optional.empty();
        }
        double least = LEAST_MISSED * precision.noiseInformation(shape);
        double information = rough < least ? rough : precision.information(scan.contrast(), shape);
        double errors = sum / Math.sqrt(information);
        return errors > threshold && information > least
                ? Optional.of(new Peak(errors, scan.scale().centre(scan.bump())))
                : Optional.empty();
    }

    /** The clearest pattern, if it has so many standard errors. Equation 42 of docs/methods/anova.md. */
    Optional<Pattern> pattern(double leastErrors) {
        double finest = Math.max(1, scans.get(scans.size() - 1).meanSquare());
        List<Pattern> found = new ArrayList<>();
        // A fit leaves more of a finer bump, so each share is a bound on the next, and spares most solves.
        double share = LEAST_SHARE;
        for (Scan scan : scans) {
            if (excess(scan, share * finest, leastErrors).isPresent()) {
                share = Math.max(share, shareLeft(scan.scale()));
                excess(scan, share * finest, leastErrors).ifPresent(found::add);
            }
        }
        return found.stream().max(Comparator.comparingDouble(Pattern::errors));
    }

    private Optional<Pattern> excess(Scan scan, double expected, double leastErrors) {
        double ratio = scan.meanSquare() / expected;
        double variance = 2 / (9.0 * scores.size() * scan.scale().independent());
        double errors = (Math.cbrt(ratio) - 1 + variance) / Math.sqrt(variance);
        return ratio > 1 + LEAST_EXCESS && errors > leastErrors
                ? Optional.of(new Pattern(errors, scan.scale().radius(), (ratio - 1) / expected / scan.gain()))
                : Optional.empty();
    }

    /** The variance of a scale's sums over its bound, from one solve with some bumps that lie far apart. */
    private double shareLeft(Bumps.Scale scale) {
        int count = Math.max(1, Math.min(MOST_PROBES, scale.count() / PROBE_SPACING));
        double[] shape = new double[diagonal.length];
        for (int probe = 0; probe < count; probe++) {
            double sign = Integer.bitCount(probe) % 2 == 0 ? 1 : -1;
            scale.visit(
                    (int) ((probe + 0.5) * scale.count() / count), (point, height) -> shape[point] += sign * height);
        }
        return precision.information(0, shape)
                / IntStream.range(0, shape.length)
                        .mapToDouble(point -> shape[point] * shape[point] * diagonal[point])
                        .sum();
    }
}
