package org.curvewise.report;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.mcmc.Trace;
import org.curvewise.numeric.Grids;

/** The draws of the monitored quantities, thinned, from the largest R-hat down. */
final class TraceContent {
    private static final int MOST_QUANTITIES = 120;
    private static final int MOST_DRAWS = 1000;

    private TraceContent() {}

    static List<JsonObject> of(Trace trace) {
        return IntStream.range(0, trace.names().size())
                .boxed()
                .sorted(Comparator.comparingDouble(
                        quantity -> -trace.diagnostics(quantity).rhat()))
                .limit(MOST_QUANTITIES)
                .map(quantity -> {
                    double[] draws = trace.draws(quantity);
                    int chains = draws.length / trace.kept();
                    int[] shown = Grids.spread(trace.kept(), Math.max(2, MOST_DRAWS / chains));
                    return new JsonObject()
                            .put("name", trace.names().get(quantity))
                            .put("rhat", trace.diagnostics(quantity).rhat())
                            .put("ess", trace.diagnostics(quantity).ess())
                            .plot(
                                    "draws",
                                    JsonObject.pick(
                                            i -> draws[i / shown.length * trace.kept() + shown[i % shown.length]],
                                            IntStream.range(0, chains * shown.length)
                                                    .toArray()));
                })
                .toList();
    }
}
