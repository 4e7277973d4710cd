package org.curvewise.benchmarks.scorecard;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Table;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.benchmarks.Places;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.DataTable;
import org.curvewise.io.ExperimentReader;

/** The cases of {@code anova} on curves. */
final class AnovaCases {
    static final double ALPHA = 0.05;

    private AnovaCases() {}

    static List<Case> all() {
        List<Case> cases = new ArrayList<>(List.of(
                new Case("anova real walking", 1, AnovaCases::walking),
                new Case("anova real chicks", 1, AnovaCases::chicks),
                new Case("anova real grass", 1, AnovaCases::grass),
                new Case("anova real canada-hidden", 4, AnovaCases::canada),
                new Case("anova real canada-spikes", 12, AnovaCases::spikedCanada),
                new Case("anova real experiments", RealExperiment.COUNT, RealExperiment::asItIs),
                new Case("anova real shuffled", 10 * RealExperiment.COUNT, RealExperiment::shuffled),
                new Case("anova made own-slopes", 40, AnovaCases::ownSlopes),
                new Case("anova made stationary", 12, AnovaCases::stationary)));
        for (RepeatedCurves design : RepeatedCurves.values()) {
            String name = "anova made " + design.name().toLowerCase(Locale.ROOT);
            cases.add(new Case(name + "-none", 40, trial -> repeated(design, false, trial)));
            cases.add(new Case(name + "-bump", 40, trial -> repeated(design, true, trial)));
        }
        for (Groups groups : Groups.values()) {
            cases.add(new Case(
                    "anova made " + groups.name().toLowerCase(Locale.ROOT).replace('_', '-'),
                    groups.replicates(),
                    trial -> groups(groups, trial)));
        }
        cases.addAll(DesignCases.all());
        return cases;
    }

    static AnovaFit fit(String model, Experiment data, Trial trial) {
        return trial.sampler(Anova.builder()).model(model).build().fit(data);
    }

    private static Experiment read(DataTable table, String id, String time, String value, String... factors) {
        return ExperimentReader.read(table, new CurveColumns(id, time, value), List.of(factors), List.of())
                .experiment();
    }

    private static void walking(Trial trial) {
        Experiment data = read(Places.table("walking.csv.gz"), "trial", "stance", "force", "pace", "subject");
        AnovaFit fit = fit("pace+(1|subject)+(1|subject:pace)", data, trial);
        markSds(
                fit.effects().contrast("pace", "fast", "slow"),
                new PointwiseTests(data, "pace", "fast", "slow").withinSubjects(),
                trial);
        trial.finish(fit, "");
    }

    private static void chicks(Trial trial) {
        Experiment data = read(
                DataTable.read(Places.ROOT.resolve("examples/chick-weight.csv")), "chick", "day", "weight", "diet");
        AnovaFit fit = fit("diet", data, trial);
        markSds(
                fit.effects().contrast("diet", "diet1", "diet3"),
                new PointwiseTests(data, "diet", "diet1", "diet3").betweenCurves(),
                trial);
        trial.finish(fit, "");
    }

    /** The classical analysis finds both factors at nearly every concentration. */
    private static void grass(Trial trial) {
        DataTable table = DataTable.read(Places.ROOT.resolve("examples/grass-uptake.csv"));
        AnovaFit fit =
                fit("origin*treatment", read(table, "plant", "concentration", "uptake", "origin", "treatment"), trial);
        for (String term : List.of("origin", "treatment")) {
            trial.add("effect", Measure.FOUND, fit.effects().leastAlpha(term) < ALPHA / 10);
        }
        trial.finish(fit, "");
    }

    private static void markSds(Band contrast, List<PointwiseTests.Result> tests, Trial trial) {
        for (int j = 0; j < tests.size(); j++) {
            trial.in(j * 12 / tests.size());
            trial.add(
                    "contrast",
                    Measure.SD_RATIO,
                    contrast.pointwise().get(j).sd() / tests.get(j).standardError());
        }
    }

    /** A fifth of the monthly temperatures are hidden. */
    private static void canada(Trial trial) {
        Experiment whole = read(Places.table("canada-monthly.csv"), "station", "month", "temperature", "region");
        Curves.Builder data = Curves.builder();
        Map<List<Object>, Double> hidden = new HashMap<>();
        for (int i = 0; i < whole.ids().size(); i++) {
            for (int j = 0; j < whole.points(i).length; j++) {
                boolean hide = trial.random.nextDouble() < 0.2;
                data.add(whole.ids().get(i), whole.points(i)[j], hide ? Double.NaN : whole.values(i)[j]);
                hidden.put(List.of(whole.ids().get(i), whole.points(i)[j]), whole.values(i)[j]);
            }
        }
        AnovaFit fit = fit("region", Experiment.of(data.build(), whole.traits()), trial);
        Table imputed = Table.find(fit.tables(), "imputed");
        List<String> ids = imputed.texts("id");
        double[] times = imputed.numbers("time");
        List<Estimate> estimates = MapCases.estimates(imputed);
        IntStream.range(0, times.length)
                .forEach(k -> trial.score(
                        "hidden", estimates.get(k), hidden.getOrDefault(List.of(ids.get(k), times[k]), Double.NaN)));
        trial.finish(fit, "hidden");
    }

    /** Three stations have one month that is 6, 12 or 40 degrees off. */
    private static void spikedCanada(Trial trial) {
        Experiment whole = read(Places.table("canada-monthly.csv"), "station", "month", "temperature", "region");
        double[] spikes = {6, -12, 40};
        List<Integer> stations = trial.random
                .ints(0, whole.ids().size())
                .distinct()
                .limit(spikes.length)
                .boxed()
                .toList();
        Curves.Builder data = Curves.builder();
        for (int i = 0; i < whole.ids().size(); i++) {
            double[] values = whole.values(i);
            values[trial.random.nextInt(values.length)] += stations.contains(i) ? spikes[stations.indexOf(i)] : 0;
            data.add(whole.ids().get(i), whole.points(i), values);
        }
        List<String> found = Table.find(
                        fit("region", Experiment.of(data.build(), whole.traits()), trial)
                                .tables(),
                        "outliers")
                .texts("id");
        stations.forEach(i ->
                trial.add("outliers", Measure.FOUND, found.contains(whole.ids().get(i))));
        trial.add(
                "outliers",
                Measure.FALSE,
                !stations.stream().map(whole.ids()::get).toList().containsAll(found));
    }

    /** Maps from the paper's own model. */
    private static void stationary(Trial trial) {
        AnovaSimulation truth = new AnovaSimulation(10, 5, 6, 0, trial.number + 1);
        AnovaFit fit = trial.sampler(Anova.builder())
                .model("rcm*gcm")
                .covariate("year")
                .build()
                .fit(truth.data());
        for (String term : List.of("mean", "rcm", "gcm", "rcm:gcm")) {
            String level = fit.effects().levels(term).get(0);
            trial.score("effects", fit.effects().effect(term, level), j -> truth.effect(term, level, j));
        }
        trial.finish(fit, "effects");
    }

    private static void repeated(RepeatedCurves design, boolean effect, Trial trial) {
        Experiment data = design.simulate(effect, trial.number % 2 == 0, trial.random);
        AnovaFit fit = fit(design.model(), data, trial);
        double[] times = fit.effects().points();
        trial.score(
                "contrast",
                fit.effects().contrast(design.factor(), "b", "a"),
                j -> effect ? design.effect(times[j]) : 0);
        Measure finding = effect ? Measure.FOUND : Measure.FALSE;
        trial.add("effect", finding, fit.effects().leastAlpha(design.factor()) < ALPHA);
        PointwiseTests tests = new PointwiseTests(data, design.factor(), "b", "a");
        trial.add(
                "t tests",
                finding,
                PointwiseTests.anySignificant(
                        design == RepeatedCurves.BETWEEN ? tests.betweenSubjects() : tests.withinSubjects(), ALPHA));
        trial.finish(fit, "contrast");
    }

    /** Each of 8 subjects has a slope of its own in the middle of the curve, and the slopes' average is zero. */
    private static void ownSlopes(Trial trial) {
        Random random = trial.random;
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int subject = 0; subject < 8; subject++) {
            KnownCurve own = KnownCurve.gaussian(random);
            double slope = 0.6 * random.nextGaussian();
            for (int repeat = 0; repeat < 15; repeat++) {
                String id = subject + "." + repeat;
                double x = random.nextGaussian();
                KnownCurve error = KnownCurve.gaussian(random);
                traits.level(id, "subject", "s" + subject).covariate(id, "x", x);
                for (int j = 0; j < 15; j++) {
                    double time = j / 14.0;
                    double effect = slope * x * Math.exp(-Math.pow((time - 0.5) / 0.18, 2) / 2);
                    curves.add(id, time, own.at(time) + effect + 0.4 * error.at(time) + 0.1 * random.nextGaussian());
                }
            }
        }
        AnovaFit fit = fit("slope(x)+(1+x|subject)", Experiment.of(curves.build(), traits.build()), trial);
        trial.score("slope", fit.effects().effect("slope(x)", "x"), j -> 0);
        trial.add("effect", Measure.FALSE, fit.effects().leastAlpha("slope(x)") < ALPHA);
        trial.finish(fit, "slope");
    }

    /** Two groups of independent curves. */
    private enum Groups {
        /** The spread grows a hundredfold. */
        GROWTH(15),
        /** The effect is a peak about one step wide. */
        NARROW_PEAK(75),
        /** The effect is a step. */
        STEP(50),
        /** The errors have a slow part and a fine one. */
        TWO_SCALES(60),
        /** The fine part reaches over two steps, and is as large as the slow one and as the noise. */
        NOISY_SCALES(60),
        /** The errors are a millionth of the effect. */
        PRECISE(20),
        /** Each curve has times of its own. */
        OWN_TIMES(6),
        /** A hundredth of the values are far off. */
        SPIKES(20),
        /** The curves wiggle faster toward the end. */
        SPEEDING_UP(40);

        private final int times;

        Groups(int times) {
            this.times = times;
        }

        int replicates() {
            return switch (this) {
                case OWN_TIMES -> 4;
                case TWO_SCALES, NOISY_SCALES -> 8;
                case NARROW_PEAK, STEP -> 40;
                default -> 16;
            };
        }

        double effect(double time) {
            return switch (this) {
                case NARROW_PEAK -> 4 * Math.exp(-Math.pow((time - 0.6) / 0.01, 2) / 2);
                case STEP -> time > 0.6 ? 1.3 : 0;
                default -> size(time) * Math.sin(3 * time);
            };
        }

        private double size(double time) {
            return this == GROWTH ? Math.pow(100, time - 0.5) : 1;
        }

        double error(KnownCurve slow, KnownCurve fine, double[] waves, double time, Random random) {
            double smooth =
                    switch (this) {
                        case NOISY_SCALES ->
                            slow.at(time)
                                    + IntStream.range(0, waves.length / 2)
                                                    .mapToDouble(k ->
                                                            Math.cos(30 * waves[2 * k] * time + 99 * waves[2 * k + 1]))
                                                    .sum()
                                            * 2
                                            / Math.sqrt(waves.length);
                        case TWO_SCALES ->
                            slow.at(time) + fine.at(1.9 * time) * Math.sin(70 * time + 9 * fine.at(0)) / 2;
                        case SPEEDING_UP -> slow.at(2 * time * time * time);
                        default -> slow.at(time);
                    };
            double spike = this == SPIKES && random.nextDouble() < 0.01 ? 8 : 0;
            double noise = (this == NARROW_PEAK || this == NOISY_SCALES ? 1 : 0.2) * random.nextGaussian();
            return (this == PRECISE ? 1e-6 : size(time)) * (smooth + noise) + spike;
        }
    }

    private static void groups(Groups kind, Trial trial) {
        Random random = trial.random;
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int i = 0; i < 16; i++) {
            KnownCurve slow = KnownCurve.gaussian(random);
            KnownCurve fine = KnownCurve.gaussian(random);
            double[] waves = DoubleStream.generate(random::nextGaussian)
                    .limit(kind == Groups.NOISY_SCALES ? 80 : 0)
                    .toArray();
            traits.level("c" + i, "group", i % 2 == 0 ? "a" : "b");
            for (int j = 0; j < kind.times; j++) {
                double time = kind == Groups.OWN_TIMES ? random.nextDouble() : j / (kind.times - 1.0);
                curves.add(
                        "c" + i,
                        time,
                        3 * kind.size(time) * time
                                + i % 2 * kind.effect(time)
                                + kind.error(slow, fine, waves, time, random));
            }
        }
        Experiment data = Experiment.of(curves.build(), traits.build());
        AnovaFit fit = fit("group", data, trial);
        if (kind == Groups.NARROW_PEAK || kind == Groups.STEP) {
            trial.add("effect", Measure.FOUND, fit.effects().leastAlpha("group") < ALPHA);
            trial.add(
                    "t tests",
                    Measure.FOUND,
                    PointwiseTests.anySignificant(new PointwiseTests(data, "group", "b", "a").betweenCurves(), ALPHA));
        }
        double[] times = fit.effects().points();
        trial.score("contrast", fit.effects().contrast("group", "b", "a"), j -> kind.effect(times[j]));
        trial.finish(fit, "contrast");
    }
}
