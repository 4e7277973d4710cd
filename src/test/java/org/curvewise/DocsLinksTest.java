package org.curvewise;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks that the manual's links lead somewhere, and that equations and their code point to each other. */
class DocsLinksTest {
    private static final Pattern NOT_PROSE = Pattern.compile("(?s)```.*?```|\\$\\$.*?\\$\\$");
    private static final Pattern LINK = Pattern.compile("\\]\\((?![a-z]+:)([^)#\\s]*)(?:#([^)\\s]*))?\\)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ +(.*)$");
    private static final Pattern THRESHOLD = Pattern.compile("\\| ([^ |]+) \\| `(\\w+)\\.([A-Z_]+)` \\|");
    private static final Pattern TAG = Pattern.compile("\\\\tag\\{([^}]*)\\}");
    private static final Pattern METHOD_LINK = Pattern.compile("\\[`([\\w.]+)\\.(\\w+)`\\]\\(([^)]+\\.java)\\)");
    private static final Pattern JAVADOC = Pattern.compile("(?s)/\\*\\*.*?\\*/");
    private static final Pattern CITATION =
            Pattern.compile("[Ee]quations? (\\d+(?:(?:,|,? and| to) \\d+)*) of (docs/methods/[\\w-]+\\.md)");
    private static final Pattern RANGE = Pattern.compile("(\\d+)(?: to (\\d+))?");

    private static List<Path> files(String folder, String ending) throws IOException {
        try (Stream<Path> all = Files.walk(Path.of(folder))) {
            return all.filter(file -> file.toString().endsWith(ending)).sorted().toList();
        }
    }

    private static List<MatchResult> matches(Pattern pattern, String text) {
        return pattern.matcher(text).results().toList();
    }

    static Stream<Path> pages() throws IOException {
        return Stream.concat(
                Stream.of("README.md", "CHANGELOG.md", "CONTRIBUTING.md", "examples/README.md", "bindings/README.md")
                        .map(Path::of),
                files("docs", ".md").stream());
    }

    static List<Path> methodsPages() throws IOException {
        return files("docs/methods", ".md");
    }

    private static String prose(Path page) throws IOException {
        return NOT_PROSE.matcher(Files.readString(page)).replaceAll("");
    }

    /** The names by which GitHub lets a link point to a page's headings. */
    private static List<String> anchors(Path page) throws IOException {
        return matches(HEADING, prose(page)).stream()
                .map(heading -> heading.group(1).toLowerCase(Locale.ROOT))
                .map(title -> title.replaceAll("[^\\p{L}\\p{N} _-]", "").replace(' ', '-'))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void relativeLinksResolve(Path page) throws IOException {
        List<String> broken = new ArrayList<>();
        for (MatchResult link : matches(LINK, prose(page))) {
            Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
            String anchor = link.group(2);
            if (!Files.exists(target) || (anchor != null && !anchors(target).contains(anchor))) {
                broken.add(link.group());
            }
        }
        assertEquals(List.of(), broken, page + " has links that lead nowhere");
    }

    @ParameterizedTest
    @MethodSource("methodsPages")
    void equationsAreNumberedInOrder(Path page) throws IOException {
        List<String> numbers = matches(TAG, Files.readString(page)).stream()
                .map(tag -> tag.group(1))
                .toList();
        assertFalse(numbers.isEmpty(), page + " has no equations");
        assertEquals(
                IntStream.rangeClosed(1, numbers.size())
                        .mapToObj(Integer::toString)
                        .toList(),
                numbers,
                page.toString());
    }

    @ParameterizedTest
    @MethodSource("methodsPages")
    void eachEquationLeadsToItsMethod(Path page) throws IOException {
        String text = Files.readString(page);
        List<MatchResult> tags = matches(TAG, text);
        List<String> lost = new ArrayList<>();
        for (int i = 0; i < tags.size(); i++) {
            int end = i + 1 < tags.size() ? tags.get(i + 1).start() : text.length();
            List<MatchResult> links =
                    matches(METHOD_LINK, text.substring(tags.get(i).end(), end));
            if (links.isEmpty()) {
                lost.add(tags.get(i).group() + " is followed by no link to a method");
            }
            for (MatchResult link : links) {
                if (!declares(page.resolveSibling(link.group(3)), link.group(1), link.group(2))) {
                    lost.add(tags.get(i).group() + " is followed by " + link.group() + ", which is not there");
                }
            }
        }
        assertEquals(List.of(), lost, page.toString());
    }

    @ParameterizedTest
    @MethodSource("methodsPages")
    void thresholdsAreThoseOfTheSource(Path page) throws IOException {
        List<String> wrong = new ArrayList<>();
        for (MatchResult row : matches(THRESHOLD, Files.readString(page))) {
            String declaration = " " + row.group(3) + " = " + row.group(1).replace(',', '_') + ";";
            boolean found = false;
            for (Path source : files("src/main/java", row.group(2) + ".java")) {
                found |= Files.readString(source).contains(declaration);
            }
            if (!found) {
                wrong.add(row.group());
            }
        }
        assertEquals(List.of(), wrong, page.toString());
    }

    /** Whether a source file declares the class, which may be nested, and the method. A call of it does not count. */
    private static boolean declares(Path source, String className, String method) throws IOException {
        if (!Files.exists(source)) {
            return false;
        }
        String code = Files.readString(source).replaceAll("(?s)/\\*.*?\\*/|//[^\n]*", "");
        String type = "\\b(class|record|interface|enum) " + className.substring(className.lastIndexOf('.') + 1) + "\\b";
        String declaration = "(?m)^ +(?!return |new |throw |else )\\w[\\w<>\\[\\],.?@ ]*(?<![,]|new) " + method + "\\(";
        return Pattern.compile(type).matcher(code).find()
                && Pattern.compile(declaration).matcher(code).find();
    }

    /** The equations that the Javadoc of some source code cites, each as its page and its number. */
    private static Set<String> cited(String source) {
        Set<String> equations = new TreeSet<>();
        for (MatchResult comment : matches(JAVADOC, source)) {
            for (MatchResult citation : matches(CITATION, comment.group().replaceAll("\\s*\n\\s*\\*\\s*", " "))) {
                for (MatchResult range : matches(RANGE, citation.group(1))) {
                    int first = Integer.parseInt(range.group(1));
                    int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
                    IntStream.rangeClosed(first, last).forEach(n -> equations.add(citation.group(2) + " " + n));
                }
            }
        }
        return equations;
    }

    @Test
    void citationsMayBeListsOrRangesAndMayWrap() {
        String source = """
                /** Equation 1 of docs/methods/a.md. */
                /**
                 * Equations 2 and
                 * 4 of docs/methods/a.md, and equations 7 to 9 of
                 *     docs/methods/b.md.
                 */
                // Equation 5 of docs/methods/a.md is not in Javadoc.
                """;
        assertEquals(
                Stream.of("a.md 1", "a.md 2", "a.md 4", "b.md 7", "b.md 8", "b.md 9")
                        .map("docs/methods/"::concat)
                        .toList(),
                List.copyOf(cited(source)));
    }

    @Test
    void javadocCitesEveryEquationAndNoOther() throws IOException {
        Set<String> stated = new TreeSet<>();
        for (Path page : methodsPages()) {
            matches(TAG, Files.readString(page))
                    .forEach(tag -> stated.add("docs/methods/" + page.getFileName() + " " + tag.group(1)));
        }
        Set<String> cited = new TreeSet<>();
        for (Path source : files("src/main/java", ".java")) {
            cited.addAll(cited(Files.readString(source)));
        }
        assertEquals(List.of(), without(stated, cited), "no Javadoc cites these equations");
        assertEquals(List.of(), without(cited, stated), "Javadoc cites these equations, which do not exist");
    }

    private static List<String> without(Set<String> all, Set<String> others) {
        return all.stream().filter(each -> !others.contains(each)).toList();
    }
}
