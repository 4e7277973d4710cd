package org.curvewise.fitting;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.function.Function;
import org.curvewise.Checkpoints;
import org.curvewise.Convergence;
import org.curvewise.Curvewise;
import org.curvewise.FitBuilder;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Parameter;
import org.curvewise.Sampling;
import org.curvewise.TimeScale;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Trial;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Chain;
import org.curvewise.mcmc.ChainRunner;
import org.curvewise.mcmc.Run;
import org.curvewise.mcmc.Sampler;
import org.curvewise.mcmc.Trace;
import org.curvewise.random.Randoms;
import org.curvewise.text.Days;
import org.jspecify.annotations.Nullable;

/** One fit in progress: where it computes, and what its summary will say. */
public final class FitInProgress {
    private final long started = System.nanoTime();
    private final FitBuilder.Settings shared;
    private final Engine engine;
    private final Map<String, Long> counts = new LinkedHashMap<>();
    private final Map<String, Object> settings = new LinkedHashMap<>();
    private final Map<String, Parameter> parameters = new LinkedHashMap<>();
    private final Map<String, Double> measures = new LinkedHashMap<>();
    private final List<Warning> warnings = new ArrayList<>();
    private final DoubleAccumulator jitter = new DoubleAccumulator(Math::max, 0);
    private String backend = "";
    private boolean rehearsal;
    private boolean silent;
    private @Nullable FinishedSteps steps;

    FitInProgress(FitBuilder.Settings shared, Engine engine) {
        this.shared = shared;
        this.engine = engine;
        settings.put("preset", shared.preset().name().toLowerCase(Locale.ROOT));
        settings.put("level", shared.level());
    }

    /** Makes one fit on an engine of its own. */
    public static <F> F run(FitBuilder.Settings settings, Function<FitInProgress, F> fitting) {
        try (Engine engine = new Engine(settings.execution())) {
            engine.progress().update("preparing", 0, 1);
            return fitting.apply(new FitInProgress(settings, engine));
        } catch (OutOfMemoryError e) {
            throw new InputException(outOfHeap(), e);
        }
    }

    /** The threads, backends and listener. */
    public Engine engine() {
        return engine;
    }

    /** The seed of all random numbers. */
    public long seed() {
        return shared.seed();
    }

    /** The probability that intervals hold. */
    public double level() {
        return shared.level();
    }

    /** The backend for work that has no step to time. The last one asked for is the one that the summary names. */
    public Backend backend(Workload workload) {
        Backend chosen = engine.backend(workload);
        backend = chosen.name();
        return chosen;
    }

    /** The backend for a repeated step, which may first be timed on each. */
    public Backend backend(Workload workload, Trial trial) {
        Backend chosen = engine.backend(workload, trial);
        backend = chosen.name();
        return chosen;
    }

    /** Sets a sampler up on a backend, with its data in a workspace of that backend. */
    public interface Staging {
        Sampler on(FitInProgress inProgress, Backend backend, Workspace workspace);
    }

    /** The backend for a sampler, of which a chain may first be timed on each. */
    public Backend backendToSample(Workload workload, Staging staging) {
        return backend(workload, candidate -> {
            try (Workspace workspace = candidate.open();
                    Chain chain = staging.on(rehearsal(), candidate, workspace).start(Randoms.stream(seed(), 0))) {
                return Trial.time(() -> chain.advance(false));
            }
        });
    }

    /** A stand-in for this fit while a step is timed. Nothing that is noted in it reaches the summary. */
    public FitInProgress rehearsal() {
        FitInProgress standIn = new FitInProgress(shared, engine);
        standIn.rehearsal = true;
        return standIn;
    }

    /** A second fit on the same engine, which has no checkpoints, and whose warnings nobody hears. */
    public FitInProgress aside() {
        FitInProgress second = new FitInProgress(
                new FitBuilder.Settings(
                        shared.seed(), shared.level(), shared.preset(), shared.execution(), Checkpoints.NONE),
                engine);
        second.silent = true;
        return second;
    }

    /** Whether this is the stand-in of a rehearsal, for which nothing needs to be tuned. */
    public boolean isRehearsal() {
        return rehearsal;
    }

    /** Runs the chains, and notes their warnings. */
    public Run sample(Sampler sampler, Sampling sampling) {
        Run run = ChainRunner.run(
                sampler,
                new Sampling(seed(), sampling.chains(), sampling.warmup(), sampling.draws()),
                engine.workers(),
                engine.progress(),
                finishedSteps().beside());
        warnings.addAll(run.warnings());
        if (run.divergences() > 0) {
            measure(FitSummary.DIVERGENCES, (double) run.divergences());
        }
        return run;
    }

    /** The steps, outside any sampler, that a checkpoint has finished. */
    public FinishedSteps finishedSteps() {
        if (steps == null) {
            steps = new FinishedSteps(shared.checkpoints());
        }
        return steps;
    }

    /** Closes a workspace, from any thread, and notes the jitter that it needed. */
    public void close(Workspace workspace) {
        try (workspace) {
            jitter.accumulate(workspace.jitter());
        }
    }

    /** Notes how much data there is. */
    public FitInProgress counts(String unit, long units, long observations, long missing) {
        return count(unit, units).count("observations", observations).count("missing", missing);
    }

    /** Notes a count that describes the data. */
    public FitInProgress count(String name, long value) {
        counts.put(name, value);
        return this;
    }

    /** Notes a setting: text, a boolean or a number. */
    public FitInProgress setting(String name, Object value) {
        settings.put(name, value instanceof Integer whole ? Long.valueOf(whole) : value);
        return this;
    }

    /** Notes the calendar of some times, unless it is the ordinary one. */
    public void calendar(TimeScale times) {
        if (times.yearLength() > 0) {
            setting("calendar", Days.calendar(times));
        }
    }

    /** Notes a measure of how well the model fits. */
    public FitInProgress measure(String name, double value) {
        measures.put(name, value);
        return this;
    }

    /** Notes a monitored scalar. */
    public void parameter(Trace trace, String name) {
        parameters.put(name, trace.parameter(name, level()));
    }

    /** Notes something for the user to look into. */
    public void warn(Warning warning) {
        warnings.add(warning);
    }

    /** Notes such a thing, and tells the listener before any long work is done in vain. */
    public void warnAtOnce(Warning warning) {
        warn(warning);
        if (!silent) {
            engine.progress().warn(warning);
        }
    }

    /** The summary of all that was noted. */
    public FitSummary summary(String method, Convergence convergence) {
        List<Warning> all = new ArrayList<>(warnings);
        if (jitter.get() > 0) {
            all.add(new Warning(
                    WarningCode.ROUNDING,
                    "some matrices were singular to rounding, and had their diagonals inflated by up to a share of "
                            + (float) jitter.get()));
        }
        return new FitSummary(
                        method,
                        Curvewise.version(),
                        backend,
                        seed(),
                        (System.nanoTime() - started) / 1e9,
                        convergence,
                        counts,
                        settings,
                        List.of(),
                        parameters,
                        measures)
                .withWarnings(all);
    }

    /** Refuses work that needs about so many more numbers than the heap can hold, and says what would need fewer. */
    public static void requireHeap(double values, String remedy) {
        double needed = 1.25 * Double.BYTES * values / (1 << 20) + 32;
        long heap = Runtime.getRuntime().maxMemory() >> 20;
        InputException.require(
                needed <= heap,
                "this needs about " + (long) needed + " MB of heap, and Java has " + heap
                        + " MB; give it more, as in JAVA_OPTS=-Xmx" + (long) (needed / 900 + 1) + "g, or " + remedy);
    }

    /** The message for work that ran out of heap, before {@link #requireHeap} could refuse it or in spite of that. */
    public static String outOfHeap() {
        long heap = Runtime.getRuntime().maxMemory() >> 20;
        return "this needs more than the " + heap + " MB of heap that Java has; give it more, as in JAVA_OPTS=-Xmx"
                + (heap / 512 + 1) + "g";
    }
}
