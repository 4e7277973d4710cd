package org.curvewise.benchmarks.scorecard;

import java.util.Arrays;
import java.util.Locale;

/**
 * One figure of the scorecard.
 *
 * @param error its standard error
 * @param units the independent parts that it is the mean of: replicates, or blocks of a real data set
 */
record Line(String name, String target, Measure measure, double value, double error, int units) {
    static final String HEADER = "case,target,measure,value,error,units";

    /** The mean of some units. A share of so few events that its variance could be zero gets that of one more. */
    static Line of(String name, String target, Measure measure, double[] units) {
        int count = units.length;
        double mean = Arrays.stream(units).average().orElseThrow();
        double variance =
                Arrays.stream(units).map(each -> (each - mean) * (each - mean)).sum() / Math.max(1, count - 1);
        if (!measure.hasUnits() && Arrays.stream(units).allMatch(each -> each == 0 || each == 1)) {
            double share = (mean * count + 1) / (count + 2);
            variance = share * (1 - share);
        }
        double error = Math.sqrt(variance / count);
        return measure == Measure.ERROR
                ? new Line(name, target, measure, Math.sqrt(mean), error / (2 * Math.sqrt(mean)), count)
                : new Line(name, target, measure, mean, error, count);
    }

    /** What names it among the lines of a run. */
    String key() {
        return name + "," + target + "," + measure.name().toLowerCase(Locale.ROOT);
    }

    String csv() {
        return String.format(Locale.ROOT, "%s,%.5g,%.3g,%d", key(), value, error, units);
    }

    static Line parse(String csv) {
        String[] cells = csv.split(",", -1);
        return new Line(
                cells[0],
                cells[1],
                Measure.valueOf(cells[2].toUpperCase(Locale.ROOT)),
                Double.parseDouble(cells[3]),
                Double.parseDouble(cells[4]),
                Integer.parseInt(cells[5]));
    }

    /** By how many standard errors this is worse than an earlier line. One of fewer units has a larger error. */
    double worsening(Line earlier) {
        double spread = Math.max(earlier.error * Math.sqrt((double) earlier.units / units), error);
        double change = measure.loss(value) - measure.loss(earlier.value);
        return spread > 0 ? change / spread : 0;
    }
}
