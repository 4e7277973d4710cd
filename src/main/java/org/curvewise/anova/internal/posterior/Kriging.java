package org.curvewise.anova.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.anova.internal.sampler.RandomStreams;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.numeric.Grids;

/** Carries the kept draws of the functions from the knots to new points. */
public final class Kriging {
    private static final int MOST_DRAWS = 1000;

    /** The values that the new draws of a term that is kept apart may have, unless that leaves too few draws. */
    private static final int ROOM_APART = 16_000_000;

    private static final int FEWEST_APART = 64;

    private final PosteriorDraws draws;
    private final DrawLayout to;
    private final int count;

    /** The number of new draws that all fixed terms make from the same iterations. */
    private final int paired;

    /** Refuses at once if the heap cannot hold the draws at so many points. */
    public Kriging(PosteriorDraws draws, int points) {
        this.draws = draws;
        to = draws.layout().at(points);
        count = Math.min(MOST_DRAWS, draws.together().count());
        paired = to.apart().stream()
                .filter(term -> !to.isRandom(term))
                .mapToInt(this::countApart)
                .reduce(Math.min(count, draws.pairedRows(0).length), Math::min);
        FitInProgress.requireHeap(
                1.5 * count * to.size()
                        + 1.5
                                * to.apart().stream()
                                        .mapToDouble(term -> (double) countApart(term) * to.wholeSize(term))
                                        .sum(),
                "predict at fewer points");
    }

    /** The draws at the new points. */
    public PosteriorDraws extend(Extension extension) {
        double[][] together = new double[count][to.size()];
        List<Integer> staying = IntStream.range(0, to.terms().size())
                .filter(term -> !to.isApart(term) && to.terms().get(term).kind() != Term.Kind.COVARIATES)
                .boxed()
                .toList();
        extension.extend(
                staying,
                chosen(0, count),
                RandomStreams.KRIGING,
                (draw, term, functions) -> to.put(term, functions, together[draw]));
        List<KeptDraws> apart = new ArrayList<>();
        for (int large : to.apart()) {
            double[][] own = new double[countApart(large)][to.wholeSize(large)];
            long stream = RandomStreams.KRIGING + (long) MOST_DRAWS * (large + 1);
            extension.extend(List.of(large), chosen(large, own.length), stream, (draw, term, functions) -> {
                System.arraycopy(functions, 0, own[draw], DrawLayout.PARAMETERS, functions.length);
                for (int same = draw; same < count; same += own.length) {
                    to.put(term, functions, together[same]);
                }
            });
            apart.add(KeptDraws.of(own));
        }
        int[] first = IntStream.range(0, paired).toArray();
        return new PosteriorDraws(
                to,
                KeptDraws.of(together),
                apart,
                draws.units(),
                draws.enough(),
                draws.level(),
                draws.paired().stream()
                        .map(rows -> rows.length == 0 ? rows : first)
                        .toList());
    }

    /**
     * So many of a term's draws, evenly spread. Those of a fixed term start with iterations that all of those share.
     */
    private int[] chosen(int term, int wanted) {
        int[] rows = draws.pairedRows(term);
        int[] shared = Arrays.stream(Grids.spread(rows.length, paired))
                .map(i -> rows[i])
                .toArray();
        int[] others = IntStream.range(0, draws.count(term))
                .filter(row -> Arrays.binarySearch(shared, row) < 0)
                .toArray();
        return IntStream.concat(
                        Arrays.stream(shared),
                        Arrays.stream(Grids.spread(others.length, wanted - shared.length))
                                .map(i -> others[i]))
                .toArray();
    }

    private int countApart(int term) {
        return Math.min(
                Math.min(MOST_DRAWS, draws.count(term)), Math.max(FEWEST_APART, ROOM_APART / to.wholeSize(term)));
    }
}
