package org.curvewise.cli;

import static org.curvewise.testing.Trials.wave;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.io.FitFile;
import org.curvewise.testing.Trials;
import org.curvewise.testing.Trials.Layout;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each formula that misleads gets a warning, and the formula that the warning gives gets none. */
class AnovaWarningsTest {
    private static final Trials SUBJECTS =
            Trials.of(12, 4, Layout.GRID, (trial, time, error) -> wave("subject", trial.subject(), time) + error);

    @TempDir
    Path folder;

    /** The warnings of a short fit, but for that of its shortness. */
    private List<String> warnings(String data, String model, String more) throws IOException {
        Outcome.of(
                        "anova % --model % --id id --time time --value value --warmup 30 --draws 20 --chains 2"
                                + " --no-report --force --out %" + more,
                        Files.writeString(folder.resolve("data.csv"), data),
                        model,
                        folder.resolve("out"))
                .succeeded();
        return FitFile.read(folder.resolve("out")).summary().codedWarnings().stream()
                .filter(warning -> warning.code() != WarningCode.NOT_CONVERGED)
                .map(Warning::textWithFlags)
                .toList();
    }

    private static void assertWarns(List<String> warnings, String... parts) {
        assertTrue(
                warnings.stream().anyMatch(line -> List.of(parts).stream().allMatch(line::contains)),
                warnings::toString);
    }

    private void assertAdvises(String data, String model, String more, String better) throws IOException {
        assertEquals(
                List.of(better),
                Pattern.compile("use the model '([^']*)'")
                        .matcher(String.join("\n", warnings(data, model, more)))
                        .results()
                        .map(match -> match.group(1))
                        .toList());
        assertEquals(List.of(), warnings(data, better, ""));
    }

    @Test
    void subjectsNestedAsFixedLevels() throws IOException {
        assertAdvises(SUBJECTS.csv("group", "subject"), "group/subject", "", "group + (1|subject)");
    }

    @Test
    void aSubjectColumnThatTheModelIgnores() throws IOException {
        assertAdvises(SUBJECTS.csv("group", "subject"), "group", "", "group + (1|subject)");
    }

    @Test
    void anIgnoredColumnOfAnotherNameMustShowInTheResiduals() throws IOException {
        assertAdvises(
                SUBJECTS.csv("group", "subject", "rater").replace("subject", "tank"), "group", "", "group + (1|tank)");
    }

    @Test
    void subjectsThatRespondEachInTheirOwnWay() throws IOException {
        Trials trials = Trials.of(
                8,
                8,
                Layout.GRID,
                (trial, time, error) -> wave("subject", trial.subject(), time)
                        + 0.5 * wave("response", 2 * trial.subject() + trial.condition(), time)
                        + error);
        assertAdvises(
                trials.csv("subject", "condition"),
                "condition + (1|subject)",
                "",
                "condition + (1|subject) + (1|subject:condition)");
    }

    @Test
    void oneSlopeWhereItVaries() throws IOException {
        Trials varying = Trials.of(40, 1, Layout.GRID, (trial, time, error) -> trial.speed() * Math.sin(time) + error);
        assertAdvises(varying.csv("group", "speed"), "group", " --covariate speed", "group + slope(speed)");
        Trials constant = Trials.of(40, 1, Layout.GRID, (trial, time, error) -> trial.speed() + error);
        assertEquals(List.of(), warnings(constant.csv("group", "speed"), "group", " --covariate speed"));
    }

    @Test
    void anEmptyCell() throws IOException {
        Trials full = Trials.of(12, 2, Layout.GRID, (trial, time, error) -> error);
        String model = "group*condition";
        assertEquals(List.of(), warnings(full.csv("group", "condition"), model, ""));
        // With a third group, the interaction still has a contrast that the data can give.
        String three = full.csv("group", "condition").replaceAll("(?m)^(t\\d),[ab],", "$1,c,");
        assertWarns(warnings(three.replaceAll("(?m)^.*,c,post,.*\n", ""), model, ""), "'c:post'", "prior");
    }

    @Test
    void groupsOfUnequalSpreadWhereThatIsNotModelled() throws IOException {
        Trials trials = Trials.of(40, 1, Layout.GRID, (trial, time, error) -> (1 + 4 * trial.group()) * error);
        assertEquals(List.of(), warnings(trials.csv("group"), "group", ""));
        assertWarns(
                warnings(trials.csv("group"), "group", " --stationary"),
                "that of 'b' is more than twice that of 'a'",
                "--transform");
    }
}
