package org.curvewise.anova.internal.results;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Questions;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.PosteriorDraws;
import org.curvewise.curves.FeatureGrid;
import org.curvewise.curves.Window;
import org.curvewise.mcmc.Envelope;
import org.curvewise.observation.Link;

/** A fit's comparisons at some points, with their bands and what those show. It reads each one's draws once. */
public final class Answers {
    /** So many findings are the chief ones. */
    private static final int CHIEF = 5;

    final Locations locations;
    final Link link;
    private final double level;
    final List<Answer> answers = new ArrayList<>();
    final List<Found> findings = new ArrayList<>();

    /** The window, as far as it lies among the points. */
    final Optional<Window> window;

    /**
     * One comparison.
     *
     * @param ratio after logarithms, the exponential of its band
     * @param alpha the least α at which its band leaves out zero somewhere
     * @param familyAlpha the same for a band that holds all the comparisons of its family at once
     * @param averages draws of its average over the window, or none
     */
    record Answer(
            Comparison comparison,
            Band band,
            Optional<Band> ratio,
            double alpha,
            double familyAlpha,
            double[] averages) {}

    /** One finding, with alphas like those, for its own points. */
    public record Found(Stretch stretch, double alpha, double familyAlpha, String sentence) {}

    private record Read(
            Comparison comparison,
            Envelope envelope,
            Band band,
            Optional<Band> ratio,
            List<Stretch> stretches,
            double[] averages) {}

    public Answers(Locations locations, PosteriorDraws draws, Groups groups, Questions questions, Link link) {
        this.locations = locations;
        this.link = link;
        level = draws.level();
        window = questions.window().map(asked -> Averages.clipped(locations, asked));
        Optional<double[]> weights = window.map(own -> Averages.weights(locations, own));
        Map<List<Object>, List<Read>> families = new LinkedHashMap<>();
        for (Comparison comparison : Comparison.all(groups, questions)) {
            double[][] own = comparison.draws(draws, groups);
            Envelope envelope = draws.envelope(own);
            Band band = envelope.band();
            families.computeIfAbsent(comparison.family(), key -> new ArrayList<>())
                    .add(new Read(
                            comparison,
                            envelope,
                            band,
                            link.transform() == Transform.LOG
                                    ? Optional.of(inverted(band, own, link))
                                    : Optional.empty(),
                            Stretch.all(comparison, band, own, locations, draws.level()),
                            weights.map(each -> Averages.of(own, each)).orElse(new double[0])));
        }
        families.values().forEach(family -> judge(family, groups));
    }

    private void judge(List<Read> family, Groups groups) {
        // The simple effects of a large term can have fewer draws than others of their family, and are judged among
        // their like.
        Map<Integer, double[]> joint = new HashMap<>();
        family.stream()
                .map(Read::envelope)
                .collect(Collectors.groupingBy(Envelope::draws))
                .forEach((count, envelopes) -> joint.put(count, Envelope.jointFactors(envelopes)));
        for (Read read : family) {
            Envelope envelope = read.envelope;
            double[] own = Envelope.jointFactors(List.of(envelope));
            double[] all = joint.getOrDefault(own.length, own);
            answers.add(new Answer(
                    read.comparison,
                    read.band,
                    read.ratio,
                    envelope.leastAlpha(own, point -> true),
                    envelope.leastAlpha(all, point -> true),
                    read.averages));
            boolean ofSlopes = groups.terms().get(read.comparison.cells()).kind() == Term.Kind.SLOPE;
            for (Stretch stretch : read.stretches) {
                findings.add(new Found(
                        stretch,
                        envelope.leastAlpha(own, stretch.points()::get),
                        envelope.leastAlpha(all, stretch.points()::get),
                        stretch.sentence(locations, link, ofSlopes)));
            }
        }
    }

    /**
     * A band on the scale of a transform, in the data's units. Its ends carry over, and its means come from the draws.
     */
    public static Band inverted(Band band, double[][] draws, Link link) {
        if (link.equals(Link.IDENTITY)) {
            return band;
        }
        int size = band.pointwise().size();
        double[] centres =
                Arrays.stream(band.pointwise().means()).map(link::invert).toArray();
        double[] sums = new double[size];
        double[] squares = new double[size];
        for (double[] draw : draws) {
            for (int point = 0; point < size; point++) {
                double shifted = link.invert(draw[point]) - centres[point];
                sums[point] += shifted / draws.length;
                squares[point] += shifted * shifted / Math.max(1, draws.length - 1);
            }
        }
        return new Band(
                Estimates.of(
                        size,
                        point -> new Estimate(
                                centres[point] + sums[point],
                                Math.sqrt(Math.max(0, squares[point] - sums[point] * sums[point])),
                                link.invert(band.pointwise().get(point).lower()),
                                link.invert(band.pointwise().get(point).upper()))),
                IntStream.range(0, size)
                        .mapToDouble(point -> link.invert(band.lower(point)))
                        .toArray(),
                IntStream.range(0, size)
                        .mapToDouble(point -> link.invert(band.upper(point)))
                        .toArray());
    }

    /** The estimate of the exponential of some draws. Large differences of values that are no logarithms have none. */
    static Estimate ratio(double[] logs, double level) {
        return FeatureGrid.estimate(
                Arrays.stream(logs)
                        .map(log -> Math.abs(log) < 300 ? Math.exp(log) : Double.NaN)
                        .toArray(),
                level);
    }

    public boolean hasComparisons() {
        return !answers.isEmpty();
    }

    /** All the findings, in the order of their comparisons. */
    public List<Found> findings() {
        return findings;
    }

    /**
     * The clearest few of those that hold among all the contrasts of their term, each of another comparison. The user's
     * own contrasts come first, and then the terms take turns. Those between the effects of an interaction are left
     * out, since its simple effects say the same more plainly.
     */
    public List<Found> chief() {
        Set<Comparison> seen = new HashSet<>();
        Map<List<String>, Integer> turns = new HashMap<>();
        List<Found> clearest = findings.stream()
                .filter(found -> found.stretch.comparison().kind() != Comparison.Kind.INTERACTION
                        && found.familyAlpha <= 1 - level)
                .sorted(Comparator.comparingDouble(Found::familyAlpha)
                        .thenComparingDouble(found -> -found.stretch.strength()))
                .filter(found -> seen.add(found.stretch.comparison()))
                .toList();
        List<List<Found>> rounds = new ArrayList<>();
        for (Found found : clearest) {
            Comparison own = found.stretch.comparison();
            int round = own.kind() == Comparison.Kind.PLANNED
                    ? 0
                    : turns.merge(List.of(own.term(), own.withinTerm()), 1, Integer::sum);
            while (rounds.size() <= round) {
                rounds.add(new ArrayList<>());
            }
            rounds.get(round).add(found);
        }
        return rounds.stream().flatMap(List::stream).limit(CHIEF).toList();
    }

    /**
     * Whether another fit's finding is also one of these: the same comparison, with the same sign, at some of its
     * times.
     */
    public boolean confirms(Stretch other) {
        return findings.stream()
                .map(Found::stretch)
                .anyMatch(
                        own -> own.comparison().key().equals(other.comparison().key())
                                && own.difference().mean() * other.difference().mean() > 0
                                && own.from() <= other.to()
                                && own.to() >= other.from());
    }
}
