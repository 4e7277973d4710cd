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
import java.util.stream.Stream;
import org.curvewise.InputException;

/** Reads a {@link Formula} by recursive descent, with R's precedence. A term is a set of positions among the names. */
final class FormulaParser {
    static final String OPERATORS = "+-*/:^()~`";

    private static final int MOST_TERMS = 255;
    private static final int DEEPEST = 50;

    /** A bracket, and a bar before any other bracket and outside backticks. */
    private static final Pattern RANDOM = Pattern.compile("\\((?=(?:[^()|`]|`[^`]*+`)*+\\|)");

    private static final Pattern SLOPE = Pattern.compile("slope\\s*\\(");
    private static final Pattern MEAN = Pattern.compile("1\\s*(?=[+-]|$)");
    private static final Pattern INTERCEPT = Pattern.compile("1\\s*(?=[+|])");
    private static final Pattern NO_INTERCEPT = Pattern.compile("(0|-\\s*1)\\s*(?=[+|])");
    private static final String ALONE =
            "a random term can only be added with +, and not crossed, removed or bracketed,";

    private final String text;
    private final List<Name> names = new ArrayList<>();
    private final Map<List<Object>, Formula.Slope> randomSlopes = new LinkedHashMap<>();
    private final Map<Set<String>, List<String>> random = new LinkedHashMap<>();
    private boolean hasMean;
    private int position;
    private int depth;

    /** A factor, or the covariate of a slope. */
    private record Name(String column, boolean isSlope) {}

    FormulaParser(String text) {
        this.text = text;
    }

    Formula formula() {
        List<List<String>> terms = new ArrayList<>();
        List<String> slopes = new ArrayList<>();
        List<Formula.Slope> levelSlopes = new ArrayList<>();
        BitSet used = new BitSet();
        for (BitSet term : whole().stream()
                .sorted(Comparator.comparingInt(BitSet::cardinality))
                .toList()) {
            used.or(term);
            List<String> factors = columns(term, false);
            List<String> covariates = columns(term, true);
            require(
                    covariates.size() < 2,
                    "slopes cannot be crossed with each other, so make a column of their product,");
            if (covariates.isEmpty()) {
                terms.add(factors);
            } else if (factors.isEmpty()) {
                slopes.addAll(covariates);
            } else {
                levelSlopes.add(new Formula.Slope(factors, covariates.get(0)));
            }
        }
        Stream<List<String>> drawn = Stream.concat(
                random.values().stream(), randomSlopes.values().stream().map(Formula.Slope::factors));
        return new Formula(
                text,
                Stream.concat(columns(used, false).stream(), drawn.flatMap(List::stream))
                        .distinct()
                        .toList(),
                List.copyOf(terms),
                List.copyOf(slopes),
                List.copyOf(random.values()),
                List.copyOf(levelSlopes),
                List.copyOf(randomSlopes.values()));
    }

    private List<String> columns(BitSet term, boolean ofSlopes) {
        return term.stream()
                .mapToObj(names::get)
                .filter(name -> name.isSlope == ofSlopes)
                .map(Name::column)
                .toList();
    }

    private Set<BitSet> whole() {
        int tilde = text.indexOf('~');
        position = text.lastIndexOf('`', tilde) < 0 ? tilde + 1 : 0;
        Set<BitSet> terms = sum();
        require(peek() == 0 && position == text.length(), "an operator such as + is due");
        require(!terms.isEmpty() || hasMean || !randomSlopes.isEmpty() || !random.isEmpty(), "no term is left");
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

    /** Random terms and the mean stand alone between plus signs, and give no fixed factors. */
    private Set<BitSet> summand() {
        if (depth == 0 && skip(RANDOM)) {
            randomTerms();
        } else if (depth == 0 && skip(MEAN)) {
            hasMean = true;
        } else {
            return crossing();
        }
        require(peek() == 0 || peek() == '+' || peek() == '-', ALONE);
        return new LinkedHashSet<>();
    }

    private void randomTerms() {
        boolean intercept = true;
        List<String> covariates = new ArrayList<>();
        do {
            if (skip(NO_INTERCEPT)) {
                intercept = false;
            } else if (!skip(INTERCEPT)) {
                covariates.add(name("|"));
            }
        } while (skip('+')
                || (peek() == '-'
                        && NO_INTERCEPT
                                .matcher(text)
                                .region(position, text.length())
                                .lookingAt()));
        require(skip('|'), "a random slope takes only the names of covariates joined by +, so a bar is due");
        require(intercept || !covariates.isEmpty(), "the random term has neither an intercept nor a slope");
        // In lme4 a second bar makes the slopes independent of the intercept, as they always are here.
        skip('|');
        Set<String> factors = new LinkedHashSet<>();
        do {
            do {
                factors.add(name(""));
            } while (skip(':'));
            if (intercept) {
                random.putIfAbsent(Set.copyOf(factors), List.copyOf(factors));
            }
            covariates.forEach(covariate -> randomSlopes.putIfAbsent(
                    List.of(Set.copyOf(factors), covariate), new Formula.Slope(List.copyOf(factors), covariate)));
            require(random.size() + randomSlopes.size() <= MOST_TERMS, "there are more than " + MOST_TERMS + " terms");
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
        require(!skip(RANDOM), ALONE);
        if (skip('(')) {
            require(++depth <= DEEPEST, "the brackets are nested too deeply");
            Set<BitSet> terms = sum();
            require(skip(')'), "a closing bracket is due");
            depth--;
            return terms;
        }
        boolean isSlope = skip(SLOPE);
        Name name = new Name(name(""), isSlope);
        require(!isSlope || skip(')'), "a closing bracket is due");
        if (!names.contains(name)) {
            names.add(name);
        }
        BitSet term = new BitSet();
        term.set(names.indexOf(name));
        return new LinkedHashSet<>(List.of(term));
    }

    /** Reads a name, which unless it is quoted ends at an operator or at one of some further characters. */
    private String name(String ends) {
        boolean quoted = skip('`');
        int start = position;
        while (position < text.length() && (quoted ? "`" : OPERATORS + ends).indexOf(text.charAt(position)) < 0) {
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
            throw new InputException("in the model '" + text + "', " + complaint + " at character " + (position + 1));
        }
    }
}
