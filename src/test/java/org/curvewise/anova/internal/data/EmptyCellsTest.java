package org.curvewise.anova.internal.data;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import org.curvewise.InputException;
import org.junit.jupiter.api.Test;

class EmptyCellsTest {
    /** Two curves in each of some cells, which are given by a digit for each factor. */
    private static Designs in(String... cells) {
        return new Designs(2 * cells.length)
                .factor("a", i -> cells[i / 2].charAt(0))
                .factor("b", i -> cells[i / 2].charAt(1))
                .factor("c", i -> cells[i / 2].charAt(cells[0].length() - 1));
    }

    private static EmptyCells empty(Designs designs, String formula, String... factors) {
        return EmptyCells.of(Formula.parse(formula), designs.cells(factors), designs.observed());
    }

    @Test
    void namesEachEmptyCellOfCrossedFactors() {
        EmptyCells found = empty(in("00", "01", "10", "11", "12", "21", "22"), "a*b", "a", "b");
        assertEquals(List.of("'0:2'", "'2:0'"), found.names());
        assertTrue(found.warning()
                .orElseThrow()
                .text()
                .startsWith("the term 'a:b' has no data in the cells '0:2', '2:0'. "));
        assertEquals(
                List.of("'1:0:1'"),
                empty(in("000", "001", "010", "011", "100", "110", "111"), "a*b*c", "a", "b", "c")
                        .names());
    }

    @Test
    void aCellWhoseCurvesHaveNoValuesIsEmpty() {
        Designs designs = in("00", "01", "10", "11").observing(i -> i > 1);
        assertEquals(
                ", with no data in the cell '0:0'",
                empty(designs, "a*b", "a", "b").asCause());
    }

    @Test
    void fullAndNestedDesignsHaveNone() {
        assertEquals(
                Optional.empty(),
                empty(in("00", "01", "10", "11"), "a*b", "a", "b").warning());
        Designs nested = in("000", "001", "010", "011", "120", "121", "130", "131");
        assertEquals(Optional.empty(), empty(nested, "a/b", "a", "b").warning());
        assertEquals(Optional.empty(), empty(nested, "a:b", "a", "b").warning());
        assertEquals(Optional.empty(), empty(nested, "(a/b)*c", "a", "b", "c").warning());
    }

    @Test
    void aLongListIsCutShort() {
        EmptyCells found = empty(new Designs(9).factor("a", i -> i).factor("b", i -> i), "a*b", "a", "b");
        assertEquals(50, found.names().size());
        assertTrue(found.asCause().endsWith(" and more"));
    }

    @Test
    void aRefusalNamesTheCellThatCausedIt() {
        String message = assertThrows(
                        InputException.class, () -> in("00", "01", "10").of("a*b"))
                .getMessage();
        assertTrue(message.contains("with no data in the cell '1:1'"), message);
    }
}
