package org.curvewise.cli;

import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.curvewise.FitSummary;
import org.curvewise.Warning;
import org.curvewise.text.Phrase;

/**
 * Rewrites the library's errors and notes, which name what a Java caller can set, so that they name flags instead. A
 * {@link Warning} comes with both wordings.
 *
 * <table>
 * <caption>The regular forms</caption>
 * <tr><th>In the library<th>On the command line
 * <tr><td>{@code varianceMax()}<td>{@code --variance-max}
 * <tr><td>{@code log(true)}, {@code nugget(false)}<td>{@code --log}, {@code --no-nugget}
 * <tr><td>{@code preset(PAPER)}<td>{@code --preset paper}
 * <tr><td>{@code ReadOptions.withDecimal(',')}<td>{@code --decimal ,}
 * <tr><td>{@code the argument `id`}, or just {@code `id`}<td>{@code --id}
 * <tr><td>{@code DataTable.withId('a', 'b')}<td>{@code --id a --id b}
 * </table>
 *
 * <p>Any other form needs a line in {@link #IRREGULAR}. Text in single quotation marks is the user's, and stays.
 */
final class FlagWording {
    private static final Map<String, String> IRREGULAR = Map.ofEntries(
            Map.entry("predict()", "predict --at"),
            Map.entry("withLabels()", "--label"),
            Map.entry("ReadOptions.withCalendar(DAYS_360)", "--calendar 360_day"),
            Map.entry("lonLat()", "--lonlat"),
            Map.entry("choose fewer series", "choose fewer --series"),
            Map.entry("`folder`", "--out"),
            Map.entry("`predictors`", "--time"),
            Map.entry("`rows` x `columns` =", "--shape"));

    /** A label may hold apostrophes, so it runs on to each further mark that can only be a closing one. */
    private static final String LABEL = "'.*?'(?!\\p{L})(?:[^']*+(?<![ (])'(?!\\p{L}))*+";

    /** A term of a formula, such as {@code slope(AGE)}, looks like a setting but is none. */
    private static final String CALL =
            "(?:ReadOptions\\.with|(?=[a-z])(?!slope\\())(\\w+)\\((|true|false|[A-Z_]+|'.')\\)";

    private static final String IDS = "DataTable\\.withId\\('(.*?)'\\)";

    private static final Pattern SETTING = Pattern.compile(
            "(?<![^ (])(?:" + LABEL + "|(?:the arguments? )?(?:("
                    + IRREGULAR.keySet().stream().map(Pattern::quote).collect(Collectors.joining("|"))
                    + ")|`(\\w+)`|" + CALL + "|" + IDS + ")(?=[,;:.)]*(?: |$)))",
            Pattern.DOTALL);

    private FlagWording() {}

    /** A message with flags in it. */
    static String in(String message) {
        return SETTING.matcher(message).replaceAll(match -> Matcher.quoteReplacement(rewritten(match)));
    }

    /** A summary with flags in its warnings. */
    static FitSummary in(FitSummary summary) {
        return summary.withWarnings(summary.codedWarnings().stream()
                .map(warning -> new Warning(warning.code(), warning.textWithFlags()))
                .toList());
    }

    private static String rewritten(MatchResult match) {
        if (match.group(1) != null) {
            return IRREGULAR.getOrDefault(match.group(1), match.group());
        } else if (match.group(2) != null) {
            return Phrase.flag(match.group(2));
        } else if (match.group(5) != null) {
            return Stream.of(match.group(5).split("', '", -1))
                    .map(name -> "--id " + (name.matches("[\\p{L}\\w.]+") ? name : "'" + name + "'"))
                    .collect(Collectors.joining(" "));
        } else if (match.group(3) == null) {
            return match.group();
        }
        String flag = Phrase.flag(match.group(3));
        return switch (match.group(4)) {
            case "", "true" -> flag;
            case "false" -> "--no" + flag.substring(1);
            default -> flag + " " + match.group(4).replace("'", "").toLowerCase(Locale.ROOT);
        };
    }
}
