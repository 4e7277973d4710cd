package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.curvewise.InputException;

/**
 * A model formula as in R: {@code +} joins terms, {@code :} is an interaction, {@code a*b} is {@code a + b + a:b},
 * {@code a/b} is {@code a + a:b}, {@code (a + b)^2} has interactions up to that order, and {@code -} removes a term.
 * Backticks quote a name. A response and its tilde are passed over. As in lme4, {@code (1|a)}, {@code (1|a:b)} and
 * {@code (1|a/b)} are random terms. {@code slope(x)} is the effect of a covariate, and {@code 1} is the grand mean,
 * which every model has.
 *
 * @param factors those of the fixed terms in order of first appearance, and then those of the random terms
 * @param terms each fixed term's factors; main effects come first
 * @param slopes the covariates whose effects are functions
 * @param random each random term's factors, as they were written
 */
public record Formula(
        String text, List<String> factors, List<List<String>> terms, List<String> slopes, List<List<String>> random) {
    private static final int MOST_TERMS = 255;
    private static final int DEEPEST = 50;
    private static final String OPERATORS = "+-*/:^()~`";
    private static final Pattern RANDOM = Pattern.compile("\\(\\s*1\\s*\\|");
    private static final Pattern SLOPE = Pattern.compile("slope\\s*\\(");
    private static final Pattern MEAN = Pattern.compile("1\\s*(?=[+-]|$)");

    public static Formula parse(String text) {
        Parser parser = new Parser(text);
        Set<BitSet> terms = parser.whole();
        List<List<String>> named = terms.stream()
                .sorted(Comparator.comparingInt(BitSet::cardinality))
                .map(term -> term.stream().mapToObj(parser.names::get).toList())
                .toList();
        Stream<String> fixed =
                parser.names.stream().filter(name -> named.stream().anyMatch(term -> term.contains(name)));
        return new Formula(
                text,
                Stream.concat(fixed, parser.random.values().stream().flatMap(List::stream))
                        .distinct()
                        .toList(),
                named,
                List.copyOf(parser.slopes),
                List.copyOf(parser.random.values()));
    }

    /** The text of a formula with these slopes, and with other fixed and random terms. */
    String rewritten(List<List<String>> fixed, List<List<String>> drawn) {
        return Stream.of(
                        fixed.stream().map(Formula::interaction),
                        slopes.stream().map(Formula::slope),
                        drawn.stream().map(Formula::random))
                .flatMap(part -> part)
                .collect(Collectors.joining(" + "));
    }

    /** How a fixed term is written. */
    public static String interaction(List<String> factors) {
        return factors.stream()
                .map(name -> name.chars().anyMatch(c -> (OPERATORS + "|").indexOf(c) >= 0) ? "`" + name + "`" : name)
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

    /** Recursive descent, with R's precedence. A term is a set of positions among the names. */
    private static final class Parser {
        private static final String ALONE =
                "a random term or a slope can only be added with +, and not crossed, removed or bracketed,";

        private final String text;
        private final List<String> names = new ArrayList<>();
        private final Set<String> slopes = new LinkedHashSet<>();
        private final Map<Set<String>, List<String>> random = new LinkedHashMap<>();
        private boolean hasMean;
        private int position;
        private int depth;

        Parser(String text) {
            this.text = text;
        }

        Set<BitSet> whole() {
            int tilde = text.indexOf('~');
            position = text.lastIndexOf('`', tilde) < 0 ? tilde + 1 : 0;
            Set<BitSet> terms = sum();
            require(peek() == 0 && position == text.length(), "an operator such as + is due");
            require(!terms.isEmpty() || hasMean || !slopes.isEmpty() || !random.isEmpty(), "no term is left");
            return terms;
        }

        private Set<BitSet> sum() {
            Set<BitSet> terms = summand();
            while (peek() == '+' || peek() == '-') {
                if (text.charAt(position++) == '+') {
                    join(terms, summand());
                } else {
                    terms.removeAll(crossing());
                }
            }
            return terms;
        }

        /** Random terms, slopes and the mean stand alone between plus signs, and give no fixed factors. */
        private Set<BitSet> summand() {
            if (depth == 0 && skip(RANDOM)) {
                randomTerms();
            } else if (depth == 0 && skip(SLOPE)) {
                slopes.add(name());
                require(skip(')'), "a closing bracket is due");
            } else if (depth == 0 && skip(MEAN)) {
                hasMean = true;
            } else {
                return crossing();
            }
            require(peek() == 0 || peek() == '+' || peek() == '-', ALONE);
            return new LinkedHashSet<>();
        }

        private void randomTerms() {
            Set<String> factors = new LinkedHashSet<>();
            do {
                do {
                    factors.add(name());
                } while (skip(':'));
                random.putIfAbsent(Set.copyOf(factors), List.copyOf(factors));
                require(random.size() <= MOST_TERMS, "there are more than " + MOST_TERMS + " terms");
            } while (skip('/'));
            require(skip(')'), "a random term takes only names joined by : or /, so a closing bracket is due");
        }

        private Set<BitSet> crossing() {
            Set<BitSet> terms = interaction();
            while (peek() == '*' || peek() == '/') {
                if (text.charAt(position++) == '*') {
                    cross(terms, interaction());
                } else {
                    BitSet outer = new BitSet();
                    terms.forEach(outer::or);
                    join(terms, products(Set.of(outer), interaction()));
                }
            }
            return terms;
        }

        private Set<BitSet> interaction() {
            Set<BitSet> terms = power();
            while (skip(':')) {
                terms = products(terms, power());
            }
            return terms;
        }

        private Set<BitSet> power() {
            Set<BitSet> terms = operand();
            if (skip('^')) {
                int order = peek() - '0';
                require(order >= 1 && order <= 9, "an order from 1 to 9 is due");
                position++;
                Set<BitSet> base = new LinkedHashSet<>(terms);
                for (int i = 1; i < order; i++) {
                    cross(terms, base);
                }
            }
            return terms;
        }

        private Set<BitSet> operand() {
            require(!skip(RANDOM) && !skip(SLOPE), ALONE);
            if (skip('(')) {
                require(++depth <= DEEPEST, "the brackets are nested too deeply");
                Set<BitSet> terms = sum();
                require(skip(')'), "a closing bracket is due");
                depth--;
                return terms;
            }
            boolean quoted = peek() == '`';
            String name = name();
            require(
                    quoted || depth == 0 || !name.contains("|"),
                    "a random term must have the form (1|a), without random slopes,");
            if (!names.contains(name)) {
                names.add(name);
            }
            BitSet term = new BitSet();
            term.set(names.indexOf(name));
            return new LinkedHashSet<>(List.of(term));
        }

        private String name() {
            boolean quoted = skip('`');
            int start = position;
            while (position < text.length() && (quoted ? "`" : OPERATORS).indexOf(text.charAt(position)) < 0) {
                position++;
            }
            String name = text.substring(start, position).strip();
            require(!name.isEmpty(), "the name of a factor is due");
            require(!quoted || skip('`'), "a closing backtick is due");
            return name;
        }

        private void cross(Set<BitSet> terms, Set<BitSet> others) {
            Set<BitSet> products = products(terms, others);
            join(terms, others);
            join(terms, products);
        }

        private Set<BitSet> products(Set<BitSet> left, Set<BitSet> right) {
            Set<BitSet> products = new LinkedHashSet<>();
            for (BitSet first : left) {
                for (BitSet second : right) {
                    BitSet both = (BitSet) first.clone();
                    both.or(second);
                    join(products, Set.of(both));
                }
            }
            return products;
        }

        private void join(Set<BitSet> terms, Set<BitSet> more) {
            terms.addAll(more);
            require(terms.size() <= MOST_TERMS, "there are more than " + MOST_TERMS + " terms");
        }

        private char peek() {
            while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
                position++;
            }
            return position < text.length() ? text.charAt(position) : 0;
        }

        private boolean skip(Pattern start) {
            peek();
            Matcher matcher = start.matcher(text).region(position, text.length());
            boolean found = matcher.lookingAt();
            position = found ? matcher.end() : position;
            return found;
        }

        private boolean skip(char symbol) {
            boolean found = peek() == symbol;
            position += found ? 1 : 0;
            return found;
        }

        private void require(boolean holds, String complaint) {
            if (!holds) {
                throw new InputException(
                        "in the model '" + text + "', " + complaint + " at character " + (position + 1));
            }
        }
    }
}
