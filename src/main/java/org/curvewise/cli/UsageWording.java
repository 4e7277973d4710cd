package org.curvewise.cli;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites the parser's messages about a bad value, which name Java's types, in plain words. */
final class UsageWording {
    private static final Pattern WHOLE = Pattern.compile("'([^']*)' is not (?:an int|a long)$");
    private static final Pattern CHOICES =
            Pattern.compile("expected one of \\[(.*?)] \\(case-insensitive\\) but was ('.*')$");

    private UsageWording() {}

    static String in(String message) {
        Matcher whole = WHOLE.matcher(message);
        Matcher choices = CHOICES.matcher(message);
        if (whole.find()) {
            String cause = whole.group(1).matches("[-+]?\\d+") ? "' is too large" : "' is not a whole number in digits";
            return message.substring(0, whole.end(1)) + cause;
        } else if (choices.find()) {
            return message.substring(0, choices.start()) + choices.group(2) + " is not one of "
                    + choices.group(1).toLowerCase(Locale.ROOT);
        }
        return message.replaceFirst("' is not a double$", "' is not a number")
                .replaceFirst("^Missing required parameter for (option '[^']*').*", "$1 needs a value");
    }
}
