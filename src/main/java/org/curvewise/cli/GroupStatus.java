package org.curvewise.cli;

import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.curvewise.Fit;
import org.curvewise.Group;

/**
 * What is kept in memory of how a group's fit ended. A failure has an empty seed, method and backend.
 *
 * @param scales the settings that say how to read the results, as names and values in turn, joined by spaces
 */
record GroupStatus(
        String key,
        String status,
        String message,
        double maxRhat,
        double minEss,
        long divergences,
        String seed,
        String method,
        String backend,
        String scales) {
    private static final List<String> SCALES = List.of("transform", "family", "log", "calendar");

    static GroupStatus of(Group.Outcome<?> outcome) {
        String message = outcome.fit()
                .map(fit -> String.join("; ", FlagWording.in(fit.summary()).warnings()))
                .orElseGet(() -> FlagWording.in(outcome.message()));
        return outcome.fit()
                .map(Fit::summary)
                .map(summary -> new GroupStatus(
                        outcome.key(),
                        outcome.status(),
                        message,
                        summary.convergence().maxRhat(),
                        summary.convergence().minEss(),
                        summary.divergences(),
                        Long.toString(summary.seed()),
                        summary.method(),
                        summary.backend(),
                        SCALES.stream()
                                .filter(summary.settings()::containsKey)
                                .map(name -> name + " " + summary.settings().get(name))
                                .collect(Collectors.joining(" "))))
                .orElseGet(() -> new GroupStatus(
                        outcome.key(), outcome.status(), message, Double.NaN, Double.NaN, 0, "", "", "", ""));
    }

    boolean failed() {
        return seed.isEmpty();
    }

    /** Adds the settings that say how to read the results to those of a summary. */
    void addScalesTo(Map<String, Object> settings) {
        String[] words = scales.split(" ", -1);
        for (int i = 0; i + 1 < words.length; i += 2) {
            settings.put(words[i], words[i].equals("log") ? Boolean.valueOf(words[i + 1]) : words[i + 1]);
        }
    }

    void write(DataOutput out) throws IOException {
        for (String text : List.of(key, status, message, seed, method, backend, scales)) {
            GroupJournal.writeBytes(text.getBytes(StandardCharsets.UTF_8), out);
        }
        out.writeDouble(maxRhat);
        out.writeDouble(minEss);
        out.writeLong(divergences);
    }

    static GroupStatus read(ByteBuffer in) {
        List<String> texts =
                Stream.generate(() -> GroupJournal.readText(in)).limit(7).toList();
        return new GroupStatus(
                texts.get(0),
                texts.get(1).intern(),
                texts.get(2),
                in.getDouble(),
                in.getDouble(),
                in.getLong(),
                texts.get(3),
                texts.get(4).intern(),
                texts.get(5).intern(),
                texts.get(6).intern());
    }
}
