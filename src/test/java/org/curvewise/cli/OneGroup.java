package org.curvewise.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.curvewise.Table;
import org.curvewise.io.SpellingSample;

/** Plain CSV as the one group of a table, in the form in which Spark hands it to a {@link GroupCommand}. */
record OneGroup(GroupCommand command, String csv) {
    private List<List<String>> lines() {
        return csv.lines().map(line -> List.of(("key," + line).split(",", -1))).toList();
    }

    private SpellingSample spelling() {
        return new SpellingSample(lines().get(0));
    }

    private List<List<String>> rows() {
        return lines().subList(1, lines().size());
    }

    void settleColumns() {
        command.settleColumns(spelling(), "key", rows());
    }

    List<Table> fit() {
        List<Table> tables = new ArrayList<>();
        command.fit(spelling(), "key", Map.of("key", rows()), command.execution(), tables::addAll);
        return tables;
    }
}
