package org.curvewise.io;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.cli.Example;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits that a release saved. Every later release must open them, so never replace these files: add others. */
class SavedFitsTest {
    private static final Path FOLDER = Path.of("src/test/resources/saved/format-1");

    @ParameterizedTest
    @ValueSource(strings = {"smooth", "anova", "covreg", "compress", "cluster", "train"})
    void givesTheTablesThatWereWrittenWithIt(String name) throws IOException {
        Fit fit = FitFile.read(FOLDER.resolve(name)).restore(Execution.defaults());
        assertEquals(
                Example.tables(FOLDER.resolve(name)).keySet(),
                fit.tables().stream().map(table -> table.name() + ".csv").collect(Collectors.toSet()));
        for (Table table : fit.tables()) {
            DataTable written =
                    DataTable.read(FOLDER.resolve(name).resolve(table.name() + ".csv"), ReadOptions.defaults());
            assertEquals(written.rows(), table.rows());
            for (String column : written.names()) {
                if (table.columns().stream()
                        .anyMatch(each -> each.name().equals(column) && each instanceof Table.TextColumn)) {
                    assertEquals(
                            IntStream.range(0, table.rows())
                                    .mapToObj(written.column(column)::text)
                                    .toList(),
                            table.texts(column));
                } else {
                    assertArrayEquals(
                            written.column(column).numbers(), table.numbers(column), 1e-4, table.name() + "." + column);
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"smooth", "anova", "covreg", "compress", "cluster", "train"})
    void arraysThatDoNotBelongTogetherAreCalledDamage(String name) {
        SavedFit saved = FitFile.read(FOLDER.resolve(name));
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
}
