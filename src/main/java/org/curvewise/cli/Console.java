package org.curvewise.cli;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.curvewise.Convergence;
import org.curvewise.Estimate;
import org.curvewise.Fit;
import org.curvewise.FitSummary;
import org.curvewise.Progress;
import org.curvewise.Table;
import org.curvewise.Warning;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.Effects;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/**
 * What a command prints. Standard output gets a summary that depends only on the data and the settings; all else goes
 * to standard error. Progress is a bar on a terminal, and a line now and then in a log.
 */
final class Console implements Progress, AutoCloseable {
    static final String WARNING = "warning: ";
    private static final int WIDTH = 78;
    private static final int MOST_PARAMETERS = 24;
    private static final long LOG_INTERVAL = TimeUnit.SECONDS.toNanos(10);

    private final PrintWriter out;
    private final PrintWriter err;
    private final boolean quiet;
    private final boolean terminal = Boolean.getBoolean("curvewise.terminal");
    private final Set<String> warned = new HashSet<>();
    private final List<String> findings = new ArrayList<>();
    private @Nullable ProgressBar bar;
    private String stage = "";
    private long logged;

    Console(PrintWriter out, PrintWriter err, boolean quiet) {
        this.out = out;
        this.err = err;
        this.quiet = quiet;
    }

    /** Says what was guessed or skipped. A note that starts as a warning does is never silenced. */
    @Override
    public synchronized void note(String text) {
        show(FlagWording.in(text));
    }

    @Override
    public synchronized void warn(Warning warning) {
        show(WARNING + warning.textWithFlags());
    }

    void warn(String text) {
        note(WARNING + text);
    }

    private void show(String text) {
        // A warning that was given at once is in the summary too.
        if (text.startsWith(WARNING) ? warned.add(text) : !quiet) {
            close();
            if (err instanceof PackageEvents events) {
                events.note(text);
            } else {
                err.println(text);
            }
        }
    }

    @Override
    public synchronized void update(String newStage, long done, long total) {
        if (quiet) {
            return;
        }
        boolean changed = !newStage.equals(stage);
        stage = newStage;
        if (err instanceof PackageEvents events) {
            events.progress(stage, done, total);
        } else if (terminal) {
            if (bar == null) {
                bar = new ProgressBarBuilder()
                        .setStyle(ProgressBarStyle.ASCII)
                        .setUpdateIntervalMillis(100)
                        .hideEta()
                        .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
                        .build();
            }
            bar.maxHint(total).stepTo(done).setExtraMessage(stage);
        } else if (changed || System.nanoTime() - logged > LOG_INTERVAL) {
            logged = System.nanoTime();
            err.println(changed ? stage : stage + ": " + done + " of " + total);
        }
    }

    private void draw(String line) {
        err.print('\r' + line);
        err.flush();
    }

    /** Keeps the chief findings of a fit, if it makes any, for its summary. */
    void find(Fit fit) {
        if (fit instanceof AnovaFit anova) {
            Effects effects = anova.effects();
            findings.addAll(effects.chiefFindings().stream()
                    .map(finding -> "finding: " + finding.sentence())
                    .toList());
            int all = effects.findings().size();
            if (all > findings.size()) {
                findings.add("findings.csv and simple_findings.csv have "
                        + (findings.isEmpty()
                                ? Counted.of(all, "finding")
                                        + ", but no contrast of levels is clear among all those of its term"
                                : "all " + Counted.of(all, "finding")));
            }
        }
    }

    void summarise(FitSummary summary) {
        close();
        if (summary.backend().equals("cpu-scalar")) {
            note("note: this ran on the slower scalar kernels; 'curvewise devices' says why");
        }
        summary.codedWarnings().forEach(this::warn);
        out.println(summary.method() + ": "
                + summary.data().entrySet().stream()
                        .map(count -> count.getValue() + " " + count.getKey())
                        .map(count -> count.equals("1 outliers") ? "1 outlier" : count)
                        .collect(Collectors.joining(", ")));
        Convergence convergence = summary.convergence();
        String verdict = convergence.converged() ? "converged" : "NOT converged";
        if (convergence.chains() > 0) {
            out.printf(
                    Locale.ROOT,
                    "%s after %s in %s: R-hat at most %.3f, ESS at least %.0f%n",
                    verdict,
                    Counted.of(convergence.draws(), "draw"),
                    convergence.chains() == 1 ? "1 chain" : "each of " + convergence.chains() + " chains",
                    Math.ceil(1000 * convergence.maxRhat()) / 1000,
                    Math.floor(convergence.minEss()));
        } else if (summary.settings().containsKey("components")) {
            out.println(verdict + ", with " + summary.settings().get("components") + " component(s) on a basis of "
                    + summary.settings().get("basis"));
        }
        findings.forEach(out::println);
        summary.measures().forEach((name, value) -> {
            // Of the many leave-one-out checks, the overall coverage is enough here. A check that fails has a warning.
            if (!name.startsWith("loo_") || name.equals("loo_coverage")) {
                measure(name, value);
            }
        });
        if (summary.parameters().size() > MOST_PARAMETERS) {
            out.println("summary.json has all " + summary.parameters().size() + " parameters");
            return;
        }
        summary.parameters().forEach((name, parameter) -> {
            Estimate estimate = parameter.estimate();
            out.printf(
                    Locale.ROOT,
                    "%s: %.4g (%.4g to %.4g)%n",
                    name,
                    estimate.mean(),
                    estimate.lower(),
                    estimate.upper());
        });
    }

    void measure(String name, double value) {
        if (err instanceof PackageEvents events) {
            events.measure(name, value);
        } else {
            out.printf(Locale.ROOT, "%s: %.4g%n", name, value);
        }
    }

    void summarise(List<Table> tables) {
        close();
        tables.forEach(table -> out.println(table.name() + ".csv: " + Counted.of(table.rows(), "row")));
    }

    /** Takes the bar off the screen. */
    @Override
    public synchronized void close() {
        if (bar != null) {
            bar.close();
            bar = null;
            draw(" ".repeat(WIDTH) + '\r');
        }
    }
}
