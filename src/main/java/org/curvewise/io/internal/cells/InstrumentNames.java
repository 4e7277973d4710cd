package org.curvewise.io.internal.cells;

import java.util.List;
import java.util.regex.Pattern;

/** The names that plate readers and loggers give to their columns and rows. */
public final class InstrumentNames {
    private static final String BRACKETS = "[(\\[][^)\\]]{0,20}[)\\]]";
    private static final String TIME_UNIT = "m?s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?";
    private static final Pattern TIME =
            Pattern.compile("(?:(?:(?:elapsed|run|relative|average|avg\\.?)[ _.]?)?time|elapsed)"
                    + "(?:[ _.]elapsed)?(?: ?" + BRACKETS + "|[ _.,/]+(?:in )?(?:" + TIME_UNIT + ")\\.?)?");
    private static final Pattern TIMESTAMP = Pattern.compile("(?:time ?stamp|date[ _/-]?time)(?:,? .*)?");
    private static final Pattern WELL = Pattern.compile("[A-P](?:0?[1-9]|1\\d|2[0-4])");
    private static final Pattern CYCLE = Pattern.compile("cycles?(?:[ _.]?(?:nr|no|number|#)\\.?)?|kinetic read");
    private static final Pattern COUNTER =
            Pattern.compile("#|n[or]\\.?|index|(?:scan|record|reading|sweep)(?: ?(?:n[or]\\.?|number|#))?");
    /** The degree sign comes out as one of these when a program writes it in another encoding. */
    private static final String DEGREE = "\u00e2?[\u00b0\u00ba\u00a1\u221e\ufffd]";

    private static final Pattern TEMPERATURE = Pattern.compile("temp(?:erature)?(?:\\.? ?" + BRACKETS + "|[ _.,]*(?:"
            + DEGREE + "|deg ?)?[cf]?\\.?)|t ?[(\\[]" + DEGREE + "[cf][)\\]]|t" + DEGREE + ".*");
    private static final Pattern READERS_OWN =
            Pattern.compile("cycle nr\\.|t" + DEGREE + " .+|temperature\\(" + DEGREE + "c\\)");

    private InstrumentNames() {}

    /** Whether a name can only mean the time, as {@code Time [s]} and {@code Elapsed} do. */
    public static boolean isTime(String name) {
        return matches(TIME, name);
    }

    /** Whether a name is that of a well, on a plate of up to 384. */
    public static boolean isWell(String name) {
        return name.length() <= 3 && WELL.matcher(name).matches();
    }

    /** Whether most names are those of wells, and some are from the first eight rows, as P1 and P2 alone are not. */
    public static boolean areWells(List<String> names) {
        List<String> wells = names.stream().filter(InstrumentNames::isWell).toList();
        return 2 * wells.size() > Math.max(2, names.size()) && wells.stream().anyMatch(well -> well.charAt(0) <= 'H');
    }

    /** Whether a name is that of the date and time of each reading. */
    public static boolean isTimestamp(String name) {
        return matches(TIMESTAMP, name);
    }

    public static boolean isTimeOrDate(String name) {
        return isTime(name) || isTimestamp(name) || name.equalsIgnoreCase("date");
    }

    public static boolean isCycle(String name) {
        return matches(CYCLE, name);
    }

    /** Whether a name suits a column that numbers the readings. Only its cells can show that it does. */
    public static boolean isCounter(String name) {
        return isCycle(name) || matches(COUNTER, name);
    }

    public static boolean isTemperature(String name) {
        return matches(TEMPERATURE, name);
    }

    /** Whether a name is that of something recorded beside the measurements: the cycle or the temperature. */
    public static boolean isCondition(String name) {
        return isCycle(name) || isTemperature(name);
    }

    /** Whether a name is spelt as only Tecan's, BioTek's or Molecular Devices' programs spell it. */
    public static boolean isReadersOwn(String name) {
        return matches(READERS_OWN, name);
    }

    private static boolean matches(Pattern pattern, String name) {
        return !name.isEmpty()
                && (Character.isLetter(name.charAt(0)) || name.charAt(0) == '#')
                && pattern.matcher(NameMatching.fold(name)).matches();
    }
}
