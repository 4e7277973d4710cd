package org.curvewise.anova.internal.sampler;

import java.util.List;
import java.util.function.BiPredicate;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;

/**
 * A small design for {@link DenseModel}. Its times run from 0 to 2.
 *
 * @param someKnots the positions of the knots, where not every time is one
 * @param gaps whether a curve lacks a point
 */
record Study(
        String formula,
        List<String> covariates,
        List<String> ids,
        Traits traits,
        double[] times,
        int[] someKnots,
        BiPredicate<Integer, Integer> gaps) {
    private static final int[] SUBJECTS = {0, 1, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 6, 6};
    private static final int[] VISITS = {0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 1, 1, 2};
    private static final List<List<Integer>> LACKING =
            List.of(List.of(), List.of(0), List.of(1, 2, 4), List.of(0, 3, 4, 5), List.of(2, 5));

    /** The design of {@link TwoWay}, with two correlated covariates and a gap in every curve. */
    static Study twoWay() {
        Experiment shape = TwoWay.experiment((i, t) -> i + t);
        return new Study(
                "a*b",
                List.of("u", "v"),
                shape.ids(),
                shape.traits(),
                TwoWay.TIMES,
                new int[] {0, 2, 3},
                (curve, point) -> (curve + 2 * point) % 3 == 0);
    }

    /**
     * Subjects with one to six curves, in four groups, with visits nested in them and raters crossed with them. The
     * age is a subject's and follows the group. The dose varies a little within subjects, and the year does not. Curves
     * have two to six values, but for one that has none. There are over three curves for each point.
     */
    static Study repeated(String... covariates) {
        Traits.Builder traits = Traits.builder();
        String[] ids = new String[SUBJECTS.length];
        for (int i = 0; i < ids.length; i++) {
            int subject = SUBJECTS[i];
            ids[i] = "c" + (char) ('a' + i);
            traits.level(ids[i], "subject", "s" + subject)
                    .level(ids[i], "group", "g" + subject % 4)
                    .level(ids[i], "visit", "v" + VISITS[i])
                    .level(ids[i], "rater", "r" + i % 3)
                    .covariate(ids[i], "age", 30 + 5 * (subject % 4) + 3 * Math.sin(subject * subject))
                    .covariate(ids[i], "dose", Math.cos(4 * subject) + 0.5 * Math.sin(i * i))
                    .covariate(ids[i], "year", subject);
        }
        return new Study(
                "group + slope(age) + slope(dose) + (1|subject/visit) + (1|rater)",
                List.of(covariates),
                List.of(ids),
                traits.build(),
                new double[] {0, 0.3, 0.7, 1.1, 1.6, 2},
                new int[] {0, 2, 3, 5},
                (curve, point) -> curve == 6 || LACKING.get(curve % 5).contains(point));
    }

    /**
     * The same, with slopes on a light that changes along the curves: for each rater and each subject, and a single one
     * on its square. It rises in every curve, and is stronger for some subjects.
     */
    static Study lit() {
        Study plain = repeated("glare", "year");
        return new Study(
                plain.formula + " + slope(light) + rater:slope(light) + (0+light|subject)",
                plain.covariates,
                plain.ids,
                plain.traits,
                plain.times,
                plain.someKnots,
                plain.gaps);
    }

    boolean isLit() {
        return covariates.contains("glare");
    }

    /** A covariate's value at a point of a curve. */
    double covariate(String name, int curve, int point) {
        if (traits.covariates().contains(name)) {
            return traits.covariate(ids.get(curve), name);
        }
        double light = 2 * times[point] + Math.sin(3 * SUBJECTS[curve]) + 0.5 * Math.cos(curve * curve + 5 * point);
        return name.equals("light") ? light : light * light;
    }

    boolean isGap(int curve, int point) {
        return gaps.test(curve, point);
    }

    /** Data with these gaps, whose values do not matter. */
    Experiment shape() {
        Curves.Builder curves = Curves.builder();
        for (int i = 0; i < ids.size(); i++) {
            for (int t = 0; t < times.length; t++) {
                curves.add(ids.get(i), times[t], isGap(i, t) ? Double.NaN : i + t);
            }
        }
        Experiment data = Experiment.of(curves.build(), traits);
        for (String name : isLit() ? List.of("light", "glare") : List.<String>of()) {
            Curves.Builder values = Curves.builder();
            for (int at = 0; at < ids.size() * times.length; at++) {
                values.add(
                        ids.get(at / times.length),
                        times[at % times.length],
                        covariate(name, at / times.length, at % times.length));
            }
            data = data.withCovariate(name, values.build());
        }
        return data;
    }
}
