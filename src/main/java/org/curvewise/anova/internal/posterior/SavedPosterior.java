package org.curvewise.anova.internal.posterior;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.FitState;
import org.curvewise.Table;
import org.curvewise.Warning;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.mcmc.Trace;
import org.curvewise.observation.FillCodes;
import org.curvewise.observation.OutlierWarning;

/** Writes the arrays from which a fit makes its tables and predictions. Saved fits depend on their names. */
public final class SavedPosterior {
    private SavedPosterior() {}

    /** Adds the kept draws to a fit's state: those of the layout, and then those of each term that is apart. */
    public static void writeDraws(
            FitState state, DrawLayout layout, List<KeptDraws> blocks, Trace trace, double level) {
        List<Term> terms = layout.terms();
        state.put("level", new double[] {level})
                .put("terms", new int[] {terms.size()})
                .put(
                        "draws.apart",
                        layout.apart().stream().mapToInt(term -> term).toArray());
        for (int term = 0; term < terms.size(); term++) {
            terms.get(term).save(state, "term." + term);
        }
        blocks.get(0).save(state, "draws");
        for (int i = 0; i < layout.apart().size(); i++) {
            blocks.get(i + 1).save(state, "draws.term." + layout.apart().get(i));
        }
        trace.save(state);
    }

    /**
     * Adds the scales of the data, the knots, the Matérn order, and the estimate in each gap.
     *
     * @param saved gives the position of each of the data's points among those that were saved with the data
     */
    public static void writeData(
            FitState state,
            StandardisedCurves data,
            Locations knots,
            double order,
            List<Estimate> gaps,
            IntUnaryOperator saved) {
        data.locations().domain().save(state);
        data.standardisation().save(state);
        data.link().save(state);
        state.put("data.time_scale", new String[] {data.locations().timeScale().name()})
                .put("knots", knots.coordinates())
                .put("order", new double[] {order});
        writeGaps(state, data, gaps, saved);
    }

    /** The gaps are the empty values, and those that were set aside. */
    private static void writeGaps(
            FitState state, StandardisedCurves data, List<Estimate> estimates, IntUnaryOperator saved) {
        List<StandardisedCurves.Curve> curves = data.curves();
        List<StandardisedCurves.SetAside> outliers = listed(data);
        int[] owners = IntStream.range(0, curves.size())
                .flatMap(i -> Arrays.stream(curves.get(i).gaps()).map(gap -> i))
                .toArray();
        int[] points = curves.stream()
                .flatMapToInt(curve -> Arrays.stream(curve.gaps()))
                .map(saved)
                .toArray();
        Set<Integer> taken =
                outliers.stream().map(StandardisedCurves.SetAside::gap).collect(Collectors.toSet());
        int[] empty = IntStream.range(0, owners.length)
                .filter(gap -> !taken.contains(gap))
                .toArray();
        state.put("imputed", Estimates.of(empty.length, i -> estimates.get(empty[i])))
                .put(
                        "imputed.curves",
                        Arrays.stream(empty).map(gap -> owners[gap]).toArray())
                .put(
                        "imputed.points",
                        Arrays.stream(empty).map(gap -> points[gap]).toArray())
                .put(
                        "outliers.curves",
                        outliers.stream()
                                .mapToInt(StandardisedCurves.SetAside::curve)
                                .toArray())
                .put(
                        "outliers.points",
                        outliers.stream()
                                .mapToInt(StandardisedCurves.SetAside::point)
                                .map(saved)
                                .toArray())
                .put(
                        "outliers.values",
                        outliers.stream()
                                .mapToDouble(StandardisedCurves.SetAside::value)
                                .toArray())
                .put(
                        "outliers.expected",
                        outliers.stream()
                                .mapToDouble(value -> estimates.get(value.gap()).mean())
                                .toArray());
    }

    /** The values of the table of outliers. */
    public static List<StandardisedCurves.SetAside> listed(StandardisedCurves data) {
        return Stream.concat(data.codes().stream(), data.setAside().stream())
                .sorted(Comparator.comparingInt(StandardisedCurves.SetAside::curve)
                        .thenComparingInt(StandardisedCurves.SetAside::point))
                .toList();
    }

    /** The warning about the values that a written state has set aside, if it has any. */
    public static List<Warning> outlierWarning(FitState state, StandardisedCurves data, FillCodes codes) {
        List<StandardisedCurves.SetAside> listed = listed(data);
        return OutlierWarning.of(
                listed.size(),
                i -> {
                    StandardisedCurves.SetAside value = listed.get(i);
                    return OutlierWarning.describe(
                            value.value(),
                            data.locations()
                                    .place(data.curves().get(value.curve()).id(), value.point()),
                            state.doubles("outliers.expected")[i]);
                },
                codes);
    }

    /** The tables {@code imputed} and {@code outliers}. A fit of release 0.1.0 set nothing aside. */
    public static List<Table> valueTables(FitState state, Locations knots) {
        Table imputed = places(state, "imputed", knots).estimates(state.estimates("imputed")::get);
        Table outliers = places(state, "outliers", knots)
                .number("value", row -> state.doubles("outliers.values")[row])
                .number("expected", row -> state.doubles("outliers.expected")[row]);
        return List.of(imputed, outliers);
    }

    private static Table places(FitState state, String name, Locations knots) {
        String[] ids = state.strings("data.ids");
        int[] owners = state.has(name + ".curves") ? state.ints(name + ".curves") : new int[0];
        int[] points = state.has(name + ".curves") ? state.ints(name + ".points") : new int[0];
        return knots.with(state.doubles("data.points"))
                .label(Table.named(name, owners.length).text("id", row -> ids[owners[row]]), row -> points[row]);
    }
}
