package org.curvewise.anova.internal.posterior;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.curvewise.Checks;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.sampler.vecchia.LeftOutErrors;
import org.curvewise.check.PredictionErrors;
import org.curvewise.gp.vecchia.NeighbourLists;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.OutlierRule;

/** What the errors of predicting large maps show: how often intervals hold, and which values are outliers. */
public final class MapChecks {
    /** An outlier spoils the predictions at so many nearest points, its own among them. */
    public static final int SPOILT = 13;

    /** Shares and quantiles come from an even spread of so many values. */
    private static final int SAMPLE = 200_000;

    private final StandardisedCurves data;
    private final LeftOutErrors left;

    /** The map of each value in the sample, and its position there. */
    private final int[] maps;

    private final int[] positions;

    public MapChecks(StandardisedCurves data, LeftOutErrors left) {
        this.data = data;
        this.left = left;
        positions = Grids.spread(data.observations(), SAMPLE);
        maps = new int[positions.length];
        for (int i = 0, map = 0, before = 0; i < maps.length; i++) {
            while (positions[i] >= before + curve(map).points().length) {
                before += curve(map++).points().length;
            }
            maps[i] = map;
            positions[i] -= before;
        }
    }

    private StandardisedCurves.Curve curve(int map) {
        return data.curves().get(map);
    }

    private int point(int i) {
        return curve(maps[i]).points()[positions[i]];
    }

    /** The checks. On maps, x takes the place of the time. */
    public Checks checks(double level) {
        double[] times = new double[maps.length];
        double[] levels = new double[maps.length];
        double[] errors = new double[maps.length];
        double[] sds = new double[maps.length];
        BitSet covered = new BitSet();
        double z = Summaries.normalQuantile(level);
        for (int i = 0; i < maps.length; i++) {
            double error = left.errors().get(maps[i])[point(i)];
            times[i] = data.locations()
                    .coordinates()[point(i) * data.locations().domain().coordinates()];
            levels[i] = data.original(curve(maps[i]).values()[positions[i]] - error);
            errors[i] = data.standardisation().sd() * error;
            sds[i] = data.standardisation().sd() * left.sds()[point(i)];
            covered.set(i, left.size(maps[i], point(i)) <= z);
        }
        return new PredictionErrors(times, levels, errors, sds, covered).check(level);
    }

    /**
     * The values whose errors are too large for their number and their tails, and larger than any other near them in
     * any map.
     *
     * @param nearest gives the {@link #SPOILT} nearest observed points to each
     */
    public Set<ObservedValue> outliers(Supplier<NeighbourLists> nearest) {
        double[] sizes = IntStream.range(0, maps.length)
                .mapToDouble(i -> left.size(maps[i], point(i)))
                .sorted()
                .toArray();
        double limit = Math.max(OutlierRule.limit(sizes, data.observations()), Summaries.normalQuantile(1 - 1e-9));
        List<int[]> suspects = IntStream.range(0, data.curves().size())
                .boxed()
                .flatMap(map -> IntStream.range(0, curve(map).points().length)
                        .filter(j -> left.size(map, curve(map).points()[j]) > limit)
                        .mapToObj(j -> new int[] {map, j}))
                .toList();
        Set<ObservedValue> outliers = new HashSet<>();
        if (suspects.isEmpty()) {
            return outliers;
        }
        double[] largest = new double[left.sds().length];
        for (int[] suspect : suspects) {
            int point = curve(suspect[0]).points()[suspect[1]];
            largest[point] = Math.max(largest[point], left.size(suspect[0], point));
        }
        NeighbourLists near = nearest.get();
        for (int[] suspect : suspects) {
            int point = curve(suspect[0]).points()[suspect[1]];
            if (Arrays.stream(near.values(), point * near.length(), (point + 1) * near.length())
                    .allMatch(other -> other < 0 || largest[other] <= left.size(suspect[0], point))) {
                outliers.add(new ObservedValue(suspect[0], curve(suspect[0]).indices()[suspect[1]]));
            }
        }
        return outliers;
    }
}
