package org.curvewise.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.io.Calendar;
import org.curvewise.io.Clock;
import org.curvewise.io.DataTable;
import org.curvewise.io.DateOrder;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.ResultFolder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that settle how a table is read, for files that do not make it clear themselves. */
final class InputOptions {
    @Option(names = "--encoding", paramLabel = "NAME", description = "The file's encoding, such as windows-1252.")
    private @Nullable Charset encoding;

    @Option(names = "--delimiter", paramLabel = "CHAR", description = "What separates cells; 'tab' for a tab.")
    private @Nullable String delimiter;

    @Option(names = "--decimal", paramLabel = "CHAR", description = "The decimal mark: . or ,")
    private @Nullable Character decimal;

    @Option(names = "--date-order", paramLabel = "dmy|mdy", description = "How to read a date like 03/04/2020.")
    private @Nullable DateOrder dateOrder;

    @Option(names = "--sheet", paramLabel = "NAME", description = "The sheet of a workbook.")
    private @Nullable String sheet;

    @Option(names = "--read", paramLabel = "NAME", description = "Which read of a plate reader's export to take.")
    private @Nullable String read;

    @Option(
            names = "--clock",
            paramLabel = "hours|minutes|overnight|none",
            description =
                    "Whether a time like 12:30 starts with hours, with minutes, or is a clock that passes midnight.")
    private @Nullable Clock clock;

    @Option(
            names = "--calendar",
            paramLabel = "standard|noleap|360_day|none",
            description = "The calendar of the dates. With 'none', a number like 200101 is not a date.")
    private @Nullable String calendar;

    @Option(names = "--drop", paramLabel = "C", description = "A column to leave out. It may be repeated.")
    private List<String> drop = List.of();

    @Option(names = "--na", paramLabel = "TEXT", description = "One more code for a missing value. It may be repeated.")
    private List<String> na = List.of();

    private @Nullable Calendar usualCalendar;

    /** Unless the options name a calendar, times are to be read as those of a fit were. */
    void match(TimeScale fitted) {
        usualCalendar = Calendar.of(fitted);
    }

    /** Reads a file, or standard input if its name is {@code -}, for a run that writes to a folder. */
    DataTable read(Path file, ResultFolder results) {
        try (InputStream in = open(file, results)) {
            return readToEnd(in);
        } catch (IOException e) {
            throw new InputException("cannot read " + file + ": " + e.getMessage(), e);
        }
    }

    /** Reads a table, and then whatever follows it in the stream. */
    DataTable readToEnd(InputStream in) throws IOException {
        DataTable table = read(in);
        in.transferTo(OutputStream.nullOutputStream());
        return table;
    }

    DataTable read(InputStream in) {
        return DataTable.read(in, options());
    }

    /** The scale of dates in the calendar that the options name. */
    TimeScale dates() {
        return (calendar == null ? Calendar.STANDARD : calendar(calendar)).dates();
    }

    static boolean isStandardInput(Path file) {
        return file.toString().equals("-");
    }

    /** Opens the input of a run, whose results will then spare it. */
    static InputStream open(Path file, ResultFolder results) {
        return results.sparing(isStandardInput(file) ? System.in : DataTable.open(file));
    }

    /** A calendar by any name that the CF conventions give it. */
    private static Calendar calendar(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "standard", "gregorian", "proleptic_gregorian" -> Calendar.STANDARD;
            case "noleap", "365_day" -> Calendar.NOLEAP;
            case "360_day" -> Calendar.DAYS_360;
            case "none" -> Calendar.NONE;
            default ->
                throw new InputException("--calendar takes standard, noleap, 360_day or none, not '" + name + "'");
        };
    }

    ReadOptions options() {
        ReadOptions options =
                ReadOptions.defaults().withDrop(drop.toArray(String[]::new)).withNa(na.toArray(String[]::new));
        if (encoding != null) {
            options = options.withEncoding(encoding);
        }
        if (delimiter != null) {
            boolean tab = delimiter.equals("tab") || delimiter.equals("\\t");
            InputException.require(tab || delimiter.length() == 1, "--delimiter takes one character, or 'tab'");
            options = options.withDelimiter(tab ? '\t' : delimiter.charAt(0));
        }
        if (decimal != null) {
            options = options.withDecimal(decimal);
        }
        if (dateOrder != null) {
            options = options.withDateOrder(dateOrder);
        }
        if (calendar != null) {
            options = options.withCalendar(calendar(calendar));
        } else if (usualCalendar != null) {
            options = options.withCalendar(usualCalendar);
        }
        if (sheet != null) {
            options = options.withSheet(sheet);
        }
        if (read != null) {
            options = options.withRead(read);
        }
        return clock == null ? options : options.withClock(clock);
    }
}
