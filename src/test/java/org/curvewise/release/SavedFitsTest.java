package org.curvewise.release;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.curvewise.Execution;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.io.FitFile;
import org.curvewise.io.ResultFolder;
import org.curvewise.io.SavedFit;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Fits that a release saved. Every later release must open them and give the same values, though it may write more
 * tables and columns. So never replace these files: add others.
 */
class SavedFitsTest {
    private static final Path FORMAT_1 = Path.of("src/test/resources/saved/format-1");
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?(E-?\\d+)?");

    /** A share of the largest number in a column. It allows for the order of sums, which differs among processors. */
    private static final double TOLERANCE = 1e-6;

    @TempDir
    Path out;

    static List<Path> fits() throws IOException {
        List<Path> fits = new ArrayList<>(Results.files(FORMAT_1));
        for (Release release : Release.all()) {
            release.fits().forEach(name -> fits.add(release.saved().resolve(name)));
        }
        return fits;
    }

    static List<Arguments> predictions() throws IOException {
        List<Arguments> predictions = new ArrayList<>();
        for (Release release : Release.all()) {
            release.predictions().keySet().forEach(name -> predictions.add(Arguments.of(release, name)));
        }
        return predictions;
    }

    @ParameterizedTest
    @MethodSource("fits")
    void givesTheTablesThatWereWrittenWithIt(Path fit) throws IOException {
        try (ResultFolder folder = ResultFolder.open(out, false)) {
            FitFile.read(fit).restore(Execution.defaults()).tables().forEach(folder::write);
            folder.commit();
        }
        assertTablesKept(fit);
    }

    @ParameterizedTest
    @MethodSource("predictions")
    void predictsWhatItsReleaseDid(Release release, String run) throws IOException {
        release.run(release.predictions().get(run), release.saved(), out);
        assertTablesKept(release.saved().resolve(run));
    }

    @ParameterizedTest
    @ValueSource(strings = {"smooth", "anova", "covreg", "compress", "cluster", "train"})
    void arraysThatDoNotBelongTogetherAreCalledDamage(String name) {
        SavedFit saved = FitFile.read(FORMAT_1.resolve(name));
        FitState emptied = new FitState();
        saved.state()
                .entries()
                .forEach((key, array) -> emptied.put(key, array instanceof double[] ? new double[0] : array));
        assertTrue(assertThrows(
                        InputException.class,
                        () -> new SavedFit(saved.summary(), emptied).restore(Execution.defaults()))
                .getMessage()
                .contains("damaged"));
    }

    private void assertTablesKept(Path released) throws IOException {
        List<Path> tables = Results.files(released).stream()
                .filter(file -> file.toString().endsWith(".csv"))
                .toList();
        assertFalse(tables.isEmpty(), released + " has no tables");
        for (Path table : tables) {
            Path written = out.resolve(table.getFileName());
            assertTrue(Files.exists(written), table + " is no longer written");
            List<List<String>> expected = Results.rows(table);
            List<List<String>> actual = ofKnownFeatures(Results.rows(written), expected);
            assertEquals(expected.size(), actual.size(), "the lines of " + table);
            for (String name : expected.get(0)) {
                assertTrue(actual.get(0).contains(name), table + " has lost the column " + name);
                assertSameCells(
                        promised(table, name, column(expected, name)),
                        column(actual, name),
                        table + ", column " + name);
            }
        }
    }

    /** Later releases find more features, each of which has rows of its own. */
    private static List<List<String>> ofKnownFeatures(List<List<String>> rows, List<List<String>> released) {
        int index = rows.get(0).indexOf("feature");
        return rows.stream()
                .filter(row -> index < 0
                        || released.stream().anyMatch(old -> old.get(index).equals(row.get(index))))
                .toList();
    }

    /** The one change to released values: where 0.1.0 let the band of an SD go below zero, it now ends at zero. */
    private static List<String> promised(Path table, String column, List<String> cells) {
        return table.endsWith("variability.csv") && column.equals("band_lower")
                ? cells.stream().map(cell -> cell.startsWith("-") ? "0" : cell).toList()
                : cells;
    }

    private static List<String> column(List<List<String>> rows, String name) {
        int index = rows.get(0).indexOf(name);
        return rows.stream().skip(1).map(row -> row.get(index)).toList();
    }

    private static void assertSameCells(List<String> expected, List<String> actual, String where) {
        double largest = expected.stream()
                .filter(NUMBER.asMatchPredicate())
                .mapToDouble(cell -> Math.abs(Double.parseDouble(cell)))
                .max()
                .orElse(0);
        for (int row = 0; row < expected.size(); row++) {
            String was = expected.get(row);
            String is = actual.get(row);
            String place = where + ", line " + (row + 2);
            if (NUMBER.matcher(was).matches() && NUMBER.matcher(is).matches()) {
                assertEquals(Double.parseDouble(was), Double.parseDouble(is), TOLERANCE * largest, place);
            } else {
                assertEquals(was, is, place);
            }
        }
    }
}
