package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.mcmc.KeptDraws;

/**
 * Where things are in a kept draw. Each term has the variances and ranges of two Matérn components as logarithms, and
 * then its free functions at some points. The error's sums of squares come last, if they are known. Under
 * Vecchia's approximation the places of the variances and ranges are left at zero.
 *
 * <p>A large term would leave room for few draws of all the others. It is kept apart, in draws of its own with the same
 * form, and only its finite-population SD takes the place of its functions here.
 *
 * @param apart the positions of those terms
 */
public record DrawLayout(List<Term> terms, int points, List<Integer> apart) {
    /** The values that come before a term's functions. */
    public static final int PARAMETERS = 4;

    /** The terms that stay together have at most so many values, or so many functions if that is more. */
    private static final int MOST_VALUES = 8000;

    private static final int MOST_FUNCTIONS = 8;

    /** Keeps the smallest terms together, and always those with a single function or with constant ones. */
    public static DrawLayout of(List<Term> terms, int points) {
        List<Integer> apart = new ArrayList<>();
        int functions = 0;
        for (int term : IntStream.range(0, terms.size())
                .boxed()
                .sorted(Comparator.comparing((Integer term) -> terms.get(term).isRandom())
                        .thenComparingInt(term -> terms.get(term).size()))
                .toList()) {
            Term own = terms.get(term);
            if (functions + own.size() <= Math.max(MOST_FUNCTIONS, MOST_VALUES / points)
                    || own.size() == 1
                    || own.kind() == Term.Kind.COVARIATES) {
                functions += own.size();
            } else {
                apart.add(term);
            }
        }
        return new DrawLayout(terms, points, List.copyOf(apart));
    }

    /** The same terms at another number of points. */
    public DrawLayout at(int others) {
        return new DrawLayout(terms, others, apart);
    }

    /** Whether there is such a term, and it is random. */
    public boolean isRandom(int term) {
        return term >= 0 && term < terms.size() && terms.get(term).isRandom();
    }

    public boolean isApart(int term) {
        return apart.contains(term);
    }

    /** The values in a draw of one term, with its functions. */
    public int wholeSize(int term) {
        return PARAMETERS + terms.get(term).size() * points;
    }

    /** Where a term's part starts, or after the last term the error's. */
    public int start(int term) {
        int start = 0;
        for (int before = 0; before < term; before++) {
            start += isApart(before) ? PARAMETERS + points : wholeSize(before);
        }
        return start;
    }

    public int error() {
        return start(terms.size());
    }

    public int size() {
        return error() + points;
    }

    /** The blocks of kept draws at just some of the points, as {@link #at} then lays them out. */
    public List<KeptDraws> select(List<KeptDraws> blocks, int[] chosen) {
        IntStream together = IntStream.range(0, terms.size())
                .flatMap(term ->
                        columns(start(term), isApart(term) ? 1 : terms.get(term).size(), chosen));
        List<KeptDraws> selected = new ArrayList<>();
        selected.add(blocks.get(0)
                .select(IntStream.concat(together, IntStream.of(chosen).map(point -> error() + point))
                        .toArray()));
        apart.forEach(term -> selected.add(blocks.get(selected.size())
                .select(columns(0, terms.get(term).size(), chosen).toArray())));
        return selected;
    }

    private IntStream columns(int start, int functions, int[] chosen) {
        return IntStream.concat(
                IntStream.range(start, start + PARAMETERS),
                IntStream.range(0, functions)
                        .flatMap(j -> IntStream.of(chosen).map(point -> start + PARAMETERS + j * points + point)));
    }

    /** Writes a term's functions into a draw, or their SD if the term is kept apart. */
    public void put(int term, double[] functions, double[] draw) {
        int at = start(term) + PARAMETERS;
        if (isApart(term)) {
            for (int point = 0; point < points; point++) {
                draw[at + point] = terms.get(term).sd(functions, point);
            }
        } else {
            System.arraycopy(functions, 0, draw, at, functions.length);
        }
    }
}
