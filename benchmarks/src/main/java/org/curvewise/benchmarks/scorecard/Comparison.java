package org.curvewise.benchmarks.scorecard;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.curvewise.benchmarks.Sheet;

/** A run beside an earlier one. Lines that only one of them has are shown, but not judged. */
record Comparison(List<Line> lines, Map<String, Line> earlier) {
    static Comparison of(List<Line> lines, Path stored) throws IOException {
        return new Comparison(lines, read(stored).stream().collect(Collectors.toMap(Line::key, line -> line)));
    }

    static List<Line> read(Path file) throws IOException {
        return Files.readAllLines(file).stream().skip(1).map(Line::parse).toList();
    }

    /** The lines that are worse by over so many standard errors. Times are of other machines, and are left out. */
    List<Line> worse(double errors) {
        return lines.stream()
                .filter(line -> line.measure() != Measure.SECONDS && worsening(line) > errors)
                .toList();
    }

    List<Line> better(double errors) {
        return lines.stream()
                .filter(line -> line.measure() != Measure.SECONDS && worsening(line) < -errors)
                .toList();
    }

    private double worsening(Line line) {
        Line before = earlier.get(line.key());
        return before == null ? 0 : line.worsening(before);
    }

    void print(List<Line> chosen) {
        Sheet sheet = new Sheet("Case", "Of", "Measure", "Now", "Its error", "Before", "Errors worse");
        for (Line line : chosen) {
            Line before = earlier.get(line.key());
            sheet.row(
                    line.name(),
                    line.target(),
                    line.measure().label(),
                    line.value(),
                    line.error(),
                    before == null ? "" : (Object) before.value(),
                    String.format(Locale.ROOT, "%+.1f", worsening(line)));
        }
    }

    /** For each model and measure, the geometric mean of the ratios, or else the means now and before. */
    void summarise() {
        Sheet sheet = new Sheet("Cases", "Measure", "Lines", "Now over before", "Mean now", "Mean before");
        lines.stream()
                .filter(line -> earlier.containsKey(line.key()))
                .collect(Collectors.groupingBy(
                        line -> List.of(
                                line.name().replaceFirst("^(\\S+ \\S+).*", "$1"),
                                line.measure().label()),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .forEach((group, own) -> {
                    boolean ratio = own.get(0).measure().hasUnits();
                    double now = mean(own.stream(), ratio);
                    double before = mean(own.stream().map(line -> earlier.getOrDefault(line.key(), line)), ratio);
                    sheet.row(
                            group.get(0),
                            group.get(1),
                            own.size(),
                            ratio ? (Object) Math.exp(now - before) : "",
                            ratio ? "" : (Object) now,
                            ratio ? "" : (Object) before);
                });
    }

    private static double mean(Stream<Line> lines, boolean ofLogarithms) {
        return lines.mapToDouble(line -> ofLogarithms ? Math.log(line.value()) : line.value())
                .average()
                .orElseThrow();
    }
}
