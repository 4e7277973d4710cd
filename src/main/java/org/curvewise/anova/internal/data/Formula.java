package org.curvewise.anova.internal.data;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A model formula as in R: {@code +} joins terms, {@code :} is an interaction, {@code a*b} is {@code a + b + a:b},
 * {@code a/b} is {@code a + a:b}, {@code (a + b)^2} has interactions up to that order, and {@code -} removes a term.
 * Backticks quote a name. A response and its tilde are passed over. As in lme4, {@code (1|a)}, {@code (1|a:b)} and
 * {@code (1|a/b)} are random terms, and {@code (1+x|a)} and {@code (0+x|a)} have random slopes. {@code slope(x)} is the
 * effect of a covariate, which may be crossed with factors, and {@code 1} is the grand mean, which every model has.
 *
 * @param factors those of the fixed terms in order of first appearance, and then those of the random terms
 * @param terms each fixed term's factors; main effects come first
 * @param slopes the covariates whose effects are functions
 * @param random each random term's factors, as they were written
 * @param levelSlopes the slopes that differ between the levels of fixed factors; those of the fewest come first
 * @param randomSlopes those that differ between levels that were drawn from a population
 */
public record Formula(
        String text,
        List<String> factors,
        List<List<String>> terms,
        List<String> slopes,
        List<List<String>> random,
        List<Slope> levelSlopes,
        List<Slope> randomSlopes) {
    /** The slopes on a covariate of the cells of some factors. */
    public record Slope(List<String> factors, String covariate) {
        /** How it is written as a fixed term. */
        String asFixed() {
            return interaction(factors) + ":" + slope(covariate);
        }

        /** How it is written as a random one, with or without an intercept. */
        public String asRandom(boolean intercept) {
            return (intercept ? "(1+" : "(0+") + interaction(List.of(covariate)) + "|" + interaction(factors) + ")";
        }
    }

    public static Formula parse(String text) {
        return new FormulaParser(text).formula();
    }

    /** The covariates of all the slopes. */
    public List<String> covariates() {
        return Stream.concat(
                        slopes.stream(),
                        Stream.concat(levelSlopes.stream(), randomSlopes.stream())
                                .map(Slope::covariate))
                .distinct()
                .toList();
    }

    /** Whether a factor is in some term other than one of slopes. */
    public boolean hasIntercepts(String factor) {
        return Stream.concat(terms.stream(), random.stream()).anyMatch(term -> term.contains(factor));
    }

    /** Whether those same cells already have slopes on that covariate, fixed or random. */
    public boolean hasSlopesOf(Slope wanted) {
        return Stream.concat(levelSlopes.stream(), randomSlopes.stream())
                .anyMatch(own -> own.covariate.equals(wanted.covariate)
                        && Set.copyOf(own.factors).equals(Set.copyOf(wanted.factors)));
    }

    /** The text of this formula with one more random slope, in place of any fixed ones of the same cells. */
    public String with(Slope added) {
        return new Formula(
                        text,
                        factors,
                        terms,
                        Stream.concat(
                                        slopes.stream(),
                                        Stream.of(added.covariate).filter(name -> levelSlopes.contains(added)))
                                .distinct()
                                .toList(),
                        random,
                        levelSlopes.stream()
                                .filter(slope -> !slope.equals(added))
                                .toList(),
                        Stream.concat(randomSlopes.stream(), Stream.of(added)).toList())
                .rewritten(terms, random);
    }

    /** The text of a formula with these slopes, and with other fixed and random terms. */
    String rewritten(List<List<String>> fixed, List<List<String>> drawn) {
        return Stream.of(
                        fixed.stream().map(Formula::interaction),
                        slopes.stream().map(Formula::slope),
                        levelSlopes.stream().map(Slope::asFixed),
                        drawn.stream()
                                .filter(term -> randomSlopes.stream().noneMatch(slope -> slope.factors.equals(term)))
                                .map(Formula::random),
                        randomSlopes.stream().map(slope -> slope.asRandom(drawn.contains(slope.factors))))
                .flatMap(part -> part)
                .collect(Collectors.joining(" + "));
    }

    /** How a fixed term is written. */
    public static String interaction(List<String> factors) {
        return factors.stream()
                .map(name -> name.chars().anyMatch(c -> (FormulaParser.OPERATORS + "|").indexOf(c) >= 0)
                        ? "`" + name + "`"
                        : name)
                .collect(Collectors.joining(":"));
    }

    /** How a random term is written. */
    public static String random(List<String> factors) {
        return "(1|" + interaction(factors) + ")";
    }

    /** How a slope is written. */
    public static String slope(String covariate) {
        return "slope(" + interaction(List.of(covariate)) + ")";
    }
}
