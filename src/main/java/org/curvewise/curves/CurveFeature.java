package org.curvewise.curves;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import org.curvewise.Estimate;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.text.Wording;

/** The features that {@link FeatureGrid} finds, in the order of the results. Each extreme is followed by its time. */
public enum CurveFeature {
    AREA,
    MAXIMUM,
    TIME_OF_MAXIMUM,
    MAXIMUM_SLOPE,
    TIME_OF_MAXIMUM_SLOPE,
    MINIMUM,
    TIME_OF_MINIMUM,
    MAXIMUM_GROWTH_RATE,
    LAG;

    /** All of them. */
    public static final List<CurveFeature> ALL = List.of(values());

    /** Its name in a table. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The feature of a name in a table. */
    public static CurveFeature labelled(String label) {
        return ALL.stream()
                .filter(feature -> feature.label().equals(label))
                .findFirst()
                .orElseThrow(() -> new InputException("there is no feature '" + label + "' among "
                        + ALL.stream().map(CurveFeature::label).toList()));
    }

    public boolean isTime() {
        return this == LAG || name().startsWith("TIME_OF_");
    }

    /**
     * A table with the column {@code feature} and the estimates. A column of numbers cannot hold dates too, so times
     * that are dates are given again in columns of their own.
     */
    public static Table addTo(
            Table table, IntFunction<CurveFeature> features, IntFunction<Estimate> cells, TimeScale scale) {
        Table named = table.text("feature", row -> features.apply(row).label()).estimates(cells);
        if (scale == TimeScale.NUMBER) {
            return named;
        }
        Function<ToDoubleFunction<Estimate>, IntFunction<String>> date = part ->
                row -> features.apply(row).isTime() ? Wording.time(part.applyAsDouble(cells.apply(row)), scale) : "";
        return named.text("date", date.apply(Estimate::mean))
                .text("date_lower", date.apply(Estimate::lower))
                .text("date_upper", date.apply(Estimate::upper));
    }
}
