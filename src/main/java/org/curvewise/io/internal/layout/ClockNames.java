package org.curvewise.io.internal.layout;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.curvewise.io.Clock;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.internal.cells.DateText;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NumberText;

/** Tells whether R made names such as X01.30 from times with colons, or from decimal numbers. */
final class ClockNames {
    private static final Pattern PAIR = Pattern.compile("[Xx]\\d{1,3}\\.[0-5]\\d");
    private static final Pattern NAME = Pattern.compile(PAIR + "(?:\\.[0-5]\\d)?");

    private ClockNames() {}

    static boolean mayBeClock(String name) {
        return NAME.matcher(name).matches();
    }

    /** A name with its colons put back. */
    static String restored(String name) {
        return name.substring(1).replace('.', ':');
    }

    /** Whether some names, each of which {@link #mayBeClock}, are to be read so. A doubt goes into the notes. */
    static boolean areClock(List<String> names, ReadOptions options, List<String> notes) {
        if (options.clock() != null) {
            return options.clock() != Clock.NONE;
        } else if (!names.stream().allMatch(PAIR.asMatchPredicate())) {
            return options.dateOrder() == null && !names.stream().allMatch(ClockNames::isDate);
        }
        String example =
                names.stream().filter(name -> !name.endsWith(".00")).findFirst().orElse("");
        double[] decimals = names.stream()
                .mapToDouble(name -> NumberText.plain(name.substring(1), '.'))
                .toArray();
        double[] minutes = Arrays.stream(decimals)
                .map(value -> 60 * Math.floor(value) + 100 * (value % 1))
                .toArray();
        boolean padded = names.stream().anyMatch(name -> name.charAt(1) == '0' && name.charAt(2) != '.');
        boolean midnight = IntStream.range(1, minutes.length).anyMatch(i -> minutes[i] < minutes[i - 1] - 720);
        if (!padded && !midnight && (example.isEmpty() || isEven(decimals))) {
            return false;
        }
        boolean clock = padded || midnight || isEven(minutes);
        if (!example.isEmpty()) {
            String asClock = "the time " + restored(example);
            String asNumber = "the number " + NumberText.format(NumberText.plain(example.substring(1), '.'));
            notes.add("warning: took the header " + MessageText.quote(example) + " for R's spelling of "
                    + (clock
                            ? asClock + "; if it is " + asNumber + ", give ReadOptions.withClock(NONE)"
                            : asNumber + "; if it is " + asClock + ", give ReadOptions.withClock(HOURS)"));
        }
        return clock;
    }

    private static boolean isDate(String name) {
        DateText date = DateText.of(name.substring(1));
        return date != null && date.first() > 0 && date.second() > 0 && Math.min(date.first(), date.second()) <= 12;
    }

    private static boolean isEven(double[] times) {
        return IntStream.range(2, times.length)
                .allMatch(i -> Math.abs(times[i] - times[i - 1] - (times[1] - times[0])) < 1e-6);
    }
}
