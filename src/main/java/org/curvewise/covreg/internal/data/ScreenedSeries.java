package org.curvewise.covreg.internal.data;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.data.Series;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.observation.FillCodes;
import org.curvewise.observation.ZeroRuns;

/**
 * Series whose codes for a missing value are unobserved.
 *
 * @param padded the series that start or end with a run of zeros
 */
public record ScreenedSeries(Series data, List<Integer> padded) {
    /** Screens each series by itself, since their units may differ, and warns of what is found. */
    public static ScreenedSeries of(Series given, boolean keep, FitInProgress inProgress) {
        int count = given.ids().size();
        List<FillCodes> own = IntStream.range(0, count)
                .mapToObj(j -> FillCodes.among(Arrays.stream(column(given, j))))
                .toList();
        FillCodes all = own.stream().reduce(FillCodes.NONE, FillCodes::and).unlessKept(keep, inProgress);
        Series.Builder rest = Series.builder(given.ids(), given.predictors());
        int[] cells = new int[count];
        for (int row = 0; row < given.rows(); row++) {
            double[] values = new double[count];
            for (int j = 0; j < count; j++) {
                double value = given.value(row, j);
                // A crash can hide a series' own -99.99, which the others then show.
                boolean code = all.has(value) && (own.get(j).has(value) || (value < 0 && FillCodes.isUsual(value)));
                values[j] = code ? Double.NaN : value;
                cells[j] += code ? 1 : 0;
            }
            rest.add(given.point(row), values);
        }
        int[] coded = IntStream.range(0, count).filter(j -> cells[j] > 0).toArray();
        if (coded.length > 0) {
            all.setAside(
                            IntStream.of(cells).sum(),
                            "the series '" + given.ids().get(coded[0]) + "'"
                                    + (coded.length > 1 ? " and " + (coded.length - 1) + " more" : ""))
                    .ifPresent(inProgress::warnAtOnce);
        }
        Series data = coded.length > 0 ? rest.build() : given;
        List<ZeroRuns.Run> runs = ZeroRuns.of(data.predictors().size() == 1 ? count : 0, j -> column(data, j));
        ZeroRuns.warning(runs, data.ids(), "series").ifPresent(inProgress::warnAtOnce);
        return new ScreenedSeries(data, runs.stream().map(ZeroRuns.Run::series).toList());
    }

    private static double[] column(Series data, int series) {
        return IntStream.range(0, data.rows())
                .mapToDouble(row -> data.value(row, series))
                .toArray();
    }
}
