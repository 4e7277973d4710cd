package org.curvewise.io;

import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.curvewise.InputException;
import org.jspecify.annotations.Nullable;

/**
 * What to assume about a file. Whatever is null is worked out from the file's content.
 *
 * @param drop the columns to leave out
 * @param na the codes for a missing value, beside the usual ones
 * @param read which of the reads in a plate reader's export to take
 */
public record ReadOptions(
        @Nullable Charset encoding,
        @Nullable Character delimiter,
        @Nullable Character decimal,
        @Nullable DateOrder dateOrder,
        @Nullable String sheet,
        List<String> drop,
        List<String> na,
        @Nullable String read,
        @Nullable Clock clock,
        @Nullable Calendar calendar) {

    /** Checks the marks. */
    public ReadOptions {
        InputException.require(
                decimal == null || decimal == '.' || decimal == ',',
                "the argument `decimal` must be '.' or ',', not '" + decimal + "'");
        InputException.require(
                delimiter == null || ("\"\r\n\0".indexOf(delimiter) < 0 && !Character.isLetterOrDigit(delimiter)),
                "the argument `delimiter` cannot be a letter, a digit, a quotation mark or a line end");
        drop = List.copyOf(drop);
        na = List.copyOf(na);
    }

    /** Options that leave the calendar open. */
    public ReadOptions(
            @Nullable Charset encoding,
            @Nullable Character delimiter,
            @Nullable Character decimal,
            @Nullable DateOrder dateOrder,
            @Nullable String sheet,
            List<String> drop,
            List<String> na,
            @Nullable String read,
            @Nullable Clock clock) {
        this(encoding, delimiter, decimal, dateOrder, sheet, drop, na, read, clock, null);
    }

    /** Options that say only how the file is written. */
    public ReadOptions(
            @Nullable Charset encoding,
            @Nullable Character delimiter,
            @Nullable Character decimal,
            @Nullable DateOrder dateOrder,
            @Nullable String sheet) {
        this(encoding, delimiter, decimal, dateOrder, sheet, List.of(), List.of(), null, null);
    }

    /** Options that assume nothing. */
    public static ReadOptions defaults() {
        return new ReadOptions(null, null, null, null, null);
    }

    /** These options with the encoding of a text file that has no byte-order mark. */
    public ReadOptions withEncoding(Charset value) {
        return new ReadOptions(value, delimiter, decimal, dateOrder, sheet, drop, na, read, clock, calendar);
    }

    /** These options with the character between cells. A space stands for any run of spaces. */
    public ReadOptions withDelimiter(char value) {
        return new ReadOptions(encoding, value, decimal, dateOrder, sheet, drop, na, read, clock, calendar);
    }

    /** These options with the decimal mark, a point or a comma. The other one may then group thousands. */
    public ReadOptions withDecimal(char value) {
        return new ReadOptions(encoding, delimiter, value, dateOrder, sheet, drop, na, read, clock, calendar);
    }

    /** These options with the order of day and month. */
    public ReadOptions withDateOrder(DateOrder value) {
        return new ReadOptions(encoding, delimiter, decimal, value, sheet, drop, na, read, clock, calendar);
    }

    /** These options with a workbook's sheet, by name or by number from 1. */
    public ReadOptions withSheet(String value) {
        return new ReadOptions(encoding, delimiter, decimal, dateOrder, value, drop, na, read, clock, calendar);
    }

    /** These options with more columns to leave out, as if the file did not have them. */
    public ReadOptions withDrop(String... columns) {
        return new ReadOptions(
                encoding, delimiter, decimal, dateOrder, sheet, joined(drop, columns), na, read, clock, calendar);
    }

    /** These options with more codes for a missing value. Text matches in any case, and -999 matches -999.0 too. */
    public ReadOptions withNa(String... codes) {
        return new ReadOptions(
                encoding, delimiter, decimal, dateOrder, sheet, drop, joined(na, codes), read, clock, calendar);
    }

    /** These options with one of the reads in a plate reader's export, by name or by number from 1. */
    public ReadOptions withRead(String value) {
        return new ReadOptions(encoding, delimiter, decimal, dateOrder, sheet, drop, na, value, clock, calendar);
    }

    /** These options with the meaning of times such as 12:30. */
    public ReadOptions withClock(Clock value) {
        return new ReadOptions(encoding, delimiter, decimal, dateOrder, sheet, drop, na, read, value, calendar);
    }

    /** These options with the calendar of the dates. */
    public ReadOptions withCalendar(Calendar value) {
        return new ReadOptions(encoding, delimiter, decimal, dateOrder, sheet, drop, na, read, clock, value);
    }

    private static List<String> joined(List<String> earlier, String[] more) {
        return Stream.concat(earlier.stream(), Stream.of(more)).toList();
    }
}
