package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Family;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Transform;
import org.curvewise.data.Censoring;
import org.curvewise.data.Experiment;
import org.curvewise.fitting.Standardisation;
import org.curvewise.gp.Domain;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.FillCodes;
import org.curvewise.observation.Link;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.Sites;
import org.curvewise.observation.Transformed;
import org.curvewise.observation.places.PooledPoints;
import org.curvewise.text.Wording;

/** The data, standardised, with curves in order of id and points pooled, so that the order of rows changes nothing. */
public final class StandardisedCurves {
    private final Standardisation standardisation;
    private final Link link;
    private final Locations locations;
    private final List<Curve> curves;

    /** Each curve's observed values as the user gave them, with any that were set aside. */
    private final List<double[]> given;

    /** Those of them that are limits. */
    private final Map<ObservedValue, Censoring> censored;

    private final List<Coded> coded;
    private final List<SetAside> setAside;

    /**
     * One curve.
     *
     * @param indices the position of each value among those that the user gave
     * @param points the pooled points at which it was observed, in order
     * @param gaps the pooled points at which its value is to be predicted: the empty ones, and then those set aside
     */
    public record Curve(String id, int[] indices, int[] points, double[] values, int[] gaps, Sites sites) {
        /** A curve whose values were all measured. */
        public Curve(String id, int[] indices, int[] points, double[] values, int[] gaps) {
            this(id, indices, points, values, gaps, Sites.NONE);
        }

        public boolean repeatsAPoint() {
            return IntStream.range(1, points.length).anyMatch(j -> points[j] == points[j - 1]);
        }
    }

    /**
     * A value that is left out of the fit.
     *
     * @param gap its position among the gaps of all the curves
     * @param value as the user gave it
     */
    public record SetAside(int curve, int point, int gap, double value) {}

    /** A code for a missing value, by its position among the gaps of its own curve. */
    private record Coded(int curve, int gap, double value) {}

    private StandardisedCurves(
            StandardisedCurves from,
            Link link,
            Standardisation standardisation,
            Locations locations,
            List<Curve> curves,
            List<SetAside> setAside) {
        this.standardisation = standardisation;
        this.locations = locations;
        this.curves = curves;
        this.setAside = setAside;
        this.link = link;
        censored = from.censored;
        given = from.given;
        coded = from.coded;
    }

    /** Transforms, and standardises by the mean and SD of all observed values. Equation 1 of docs/methods/anova.md. */
    public static StandardisedCurves of(Experiment data, Domain domain, Transform transform) {
        return new StandardisedCurves(data, domain, transform, new Standardisation(0, 1)).standardisedWithout(Set.of());
    }

    public StandardisedCurves(Experiment data, Domain domain, Transform transform, Standardisation standardisation) {
        this(data, domain, transform, standardisation, FillCodes.NONE);
    }

    /** Curves in which some codes are gaps. */
    public StandardisedCurves(
            Experiment data, Domain domain, Transform transform, Standardisation standardisation, FillCodes codes) {
        this.standardisation = standardisation;
        link = new Transformed(transform);
        censored = new HashMap<>();
        curves = new ArrayList<>();
        given = new ArrayList<>();
        coded = new ArrayList<>();
        setAside = List.of();
        int[] order = byId(data);
        PooledPoints pooled = PooledPoints.of(
                data.coordinates(), IntStream.of(order).mapToObj(data::points).toList());
        locations = new Locations(domain, data.timeScale(), new double[0]).with(pooled.coordinates());
        for (int k = 0; k < order.length; k++) {
            int response = order[k];
            add(
                    data.ids().get(response),
                    pooled.positions().get(k),
                    data.values(response),
                    codes,
                    j -> data.censoring(response, j));
        }
    }

    private void add(String id, int[] points, double[] values, FillCodes codes, IntFunction<Censoring> sides) {
        Transform transform = transform();
        for (int j = 0, gap = 0; j < values.length; gap += Double.isNaN(values[j++]) ? 1 : 0) {
            if (codes.has(values[j])) {
                coded.add(new Coded(curves.size(), gap, values[j]));
                values[j] = Double.NaN;
            }
            if (!Double.isNaN(values[j]) && sides.apply(j) != Censoring.NONE) {
                censored.put(new ObservedValue(curves.size(), j - gap), sides.apply(j));
            }
            if (!transform.accepts(values[j])) {
                throw new InputException("there is the value " + Wording.number(values[j]) + " "
                        + locations.place(id, points[j]) + ", " + transform.refusal());
            }
        }
        IntPredicate seen = j -> !Double.isNaN(values[j]);
        double[] observed = Arrays.stream(values).filter(Double::isFinite).toArray();
        given.add(observed);
        curves.add(new Curve(
                id,
                IntStream.range(0, observed.length).toArray(),
                IntStream.range(0, points.length)
                        .filter(seen)
                        .map(j -> points[j])
                        .toArray(),
                Arrays.stream(observed)
                        .map(transform::apply)
                        .map(standardisation::standard)
                        .toArray(),
                IntStream.range(0, points.length)
                        .filter(seen.negate())
                        .map(j -> points[j])
                        .toArray()));
    }

    /** All the values, standardised by the mean and SD of those that are not listed. None may be set aside yet. */
    public StandardisedCurves standardisedWithout(Set<ObservedValue> values) {
        Standardisation units = Standardisation.of(() -> IntStream.range(0, given.size())
                .boxed()
                .flatMapToDouble(i -> IntStream.range(0, given.get(i).length)
                        .filter(j -> values.isEmpty() || !values.contains(new ObservedValue(i, j)))
                        .mapToDouble(j -> transform().apply(given.get(i)[j]))));
        List<Curve> changed = new ArrayList<>();
        for (Curve curve : curves) {
            double[] standard = Arrays.stream(given.get(changed.size()))
                    .map(value -> units.standard(transform().apply(value)))
                    .toArray();
            changed.add(new Curve(curve.id(), curve.indices(), curve.points(), standard, curve.gaps()));
        }
        return new StandardisedCurves(this, link, units, locations, changed, setAside);
    }

    /** The curves with some values set aside, which become gaps. None may be set aside yet. */
    public StandardisedCurves without(Set<ObservedValue> values) {
        if (values.isEmpty()) {
            return this;
        }
        List<Curve> kept = new ArrayList<>();
        List<SetAside> out = new ArrayList<>();
        int gaps = 0;
        for (Curve curve : curves) {
            int source = kept.size();
            IntPredicate outliers = j -> values.contains(new ObservedValue(source, j));
            int[] staying =
                    Arrays.stream(curve.indices()).filter(outliers.negate()).toArray();
            int[] leaving = Arrays.stream(curve.indices()).filter(outliers).toArray();
            gaps += curve.gaps().length;
            for (int j : leaving) {
                out.add(new SetAside(source, curve.points()[j], gaps++, given.get(source)[j]));
            }
            kept.add(new Curve(
                    curve.id(),
                    staying,
                    Arrays.stream(staying).map(j -> curve.points()[j]).toArray(),
                    Arrays.stream(staying).mapToDouble(j -> curve.values()[j]).toArray(),
                    IntStream.concat(
                                    Arrays.stream(curve.gaps()),
                                    Arrays.stream(leaving).map(j -> curve.points()[j]))
                            .toArray(),
                    curve.sites().select(staying)));
        }
        return new StandardisedCurves(this, link, standardisation, locations, kept, out);
    }

    /** Other standardised values in place of those that are in the fit, on the scale of a link. */
    public StandardisedCurves with(ObservedCurves others, Link scale, Standardisation units) {
        List<Curve> changed = new ArrayList<>();
        for (ObservedCurve other : others.curves()) {
            Curve own = curves.get(other.source());
            changed.add(new Curve(own.id(), own.indices(), own.points(), other.values(), own.gaps(), other.sites()));
        }
        return new StandardisedCurves(this, scale, units, locations, changed, setAside);
    }

    /** The same values at other points, given the curves that have them there. None may be set aside yet. */
    StandardisedCurves at(Locations others, List<Curve> moved) {
        return new StandardisedCurves(this, link, standardisation, others, moved, setAside);
    }

    /** The values that are in the fit, as the code that models share takes them. A map's "times" number its points. */
    public ObservedCurves values() {
        return new ObservedCurves(
                locations.domain().coordinates() == 1
                        ? locations.coordinates()
                        : IntStream.range(0, locations.size()).asDoubleStream().toArray(),
                IntStream.range(0, curves.size())
                        .mapToObj(i -> new ObservedCurve(
                                i,
                                curves.get(i).indices(),
                                curves.get(i).points(),
                                curves.get(i).values(),
                                curves.get(i).sites()))
                        .toList());
    }

    /** The outliers. */
    public List<SetAside> setAside() {
        return setAside;
    }

    /** The codes for a missing value, which are gaps from the start. */
    public List<SetAside> codes() {
        int[] starts = new int[curves.size() + 1];
        IntStream.range(0, curves.size())
                .forEach(i -> starts[i + 1] = starts[i] + curves.get(i).gaps().length);
        return coded.stream()
                .map(code -> new SetAside(
                        code.curve, curves.get(code.curve).gaps()[code.gap], starts[code.curve] + code.gap, code.value))
                .toList();
    }

    public Transform transform() {
        return link.transform();
    }

    public Link link() {
        return link;
    }

    /** Whether a value is a limit, and which side of it the truth is on. */
    public Censoring censoring(ObservedValue value) {
        return censored.getOrDefault(value, Censoring.NONE);
    }

    /** Whether any value is a working one. */
    public boolean hasSites() {
        return curves.stream().anyMatch(curve -> !curve.sites().isEmpty());
    }

    /** The draw of a gap as chains keep it: in the data's units, or for a family on its latent scale. */
    public double kept(double value) {
        return transform().invert(standardisation.original(value));
    }

    /** The prediction of a gap, from the summary of such draws. */
    public Estimate predicted(Estimate kept) {
        return link.family() == Family.GAUSSIAN ? kept : link.ofValue(kept);
    }

    /** A standardised value in the data's units. */
    public double original(double value) {
        return link.invert(standardisation.original(value));
    }

    private static int[] byId(Experiment data) {
        return IntStream.range(0, data.ids().size())
                .boxed()
                .sorted(Comparator.comparing(data.ids()::get))
                .mapToInt(i -> i)
                .toArray();
    }

    public Standardisation standardisation() {
        return standardisation;
    }

    /** The distinct points of all curves, observed or not. */
    public Locations locations() {
        return locations;
    }

    public List<Curve> curves() {
        return curves;
    }

    public List<String> ids() {
        return curves.stream().map(Curve::id).toList();
    }

    /** The positions of the curves that have an observed value. */
    public int[] observed() {
        return IntStream.range(0, curves.size())
                .filter(i -> curves.get(i).points().length > 0)
                .toArray();
    }

    public int observations() {
        return curves.stream().mapToInt(curve -> curve.points().length).sum();
    }

    public int gaps() {
        return curves.stream().mapToInt(curve -> curve.gaps().length).sum();
    }

    /** The distance from the least standardised value to the greatest. */
    public double valueRange() {
        DoubleSummaryStatistics all = curves.stream()
                .flatMapToDouble(curve -> Arrays.stream(curve.values()))
                .summaryStatistics();
        return all.getMax() - all.getMin();
    }

    /** Adds the data to a fit's state, for its provenance. None may be set aside yet. */
    public void save(FitState state) {
        state.put("data.ids", ids().toArray(String[]::new))
                .put("data.points", locations.coordinates())
                .put(
                        "data.lengths",
                        curves.stream().mapToInt(curve -> curve.points().length).toArray())
                .put(
                        "data.indices",
                        curves.stream()
                                .flatMapToInt(curve -> Arrays.stream(curve.points()))
                                .toArray())
                .put(
                        "data.values",
                        given.stream().flatMapToDouble(Arrays::stream).toArray());
        if (!censored.isEmpty()) {
            IntStream.Builder sides = IntStream.builder();
            values().forEachValue(
                            (value, point, size) -> sides.add(censoring(value).ordinal()));
            state.put("data.censoring", sides.build().toArray());
        }
    }

    /** One value: where it is in the user's data and among the pooled points, and its standardised size. */
    public record Value(ObservedValue place, int point, double size) {}

    /** At most so many of the values, evenly spread. */
    public List<Value> spread(int most) {
        List<Value> chosen = new ArrayList<>();
        int curve = 0;
        int before = 0;
        for (int position : Grids.spread(observations(), most)) {
            while (position >= before + curves().get(curve).points().length) {
                before += curves().get(curve++).points().length;
            }
            Curve own = curves().get(curve);
            int j = position - before;
            chosen.add(new Value(new ObservedValue(curve, own.indices()[j]), own.points()[j], own.values()[j]));
        }
        return chosen;
    }
}
