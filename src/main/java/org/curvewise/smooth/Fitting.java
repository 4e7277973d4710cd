package org.curvewise.smooth;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.curvewise.Convergence;
import org.curvewise.Curvewise;
import org.curvewise.FitBuilder;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Parameter;
import org.curvewise.TimeScale;
import org.curvewise.data.Curves;
import org.curvewise.gp.Grids;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.ChainRunner;
import org.curvewise.mcmc.Run;
import org.curvewise.mcmc.Trace;

/** One fit from data to results: set up, tune, sample, summarise. */
final class Fitting {
    private static final int MOST_POOLED_TIMES = 500;
    private static final int EVEN_TIMES = 101;

    private final long started = System.nanoTime();
    private final Smoother.Options options;
    private final FitBuilder.Settings shared;
    private final Engine engine;
    private final Curves data;
    private final Sample sample;
    private final double[] grid;
    private final List<String> warnings = new ArrayList<>();

    Fitting(Smoother.Options options, Engine engine, Curves data) {
        this.options = options;
        this.shared = options.shared();
        this.engine = engine;
        this.data = data;
        sample = Sample.of(data, 0, data.size()).withoutEmpty();
        int curves = sample.curves().size();
        InputException.require(curves > 0, "there is no observed value to smooth");
        InputException.require(
                curves > 1, "joint smoothing needs at least two curves with values, but there is only one");
        double[] times = sample.times();
        double span = times[times.length - 1] - times[0];
        InputException.require(span < 1e100, "times that span " + span + " are too far apart: rescale them");
        InputException.require(
                options.domain().points(times).extent() > 1e-12 * span,
                "every value was observed at the same time" + (span > 0 ? " of the period" : "")
                        + ", so there are no curves to smooth");
        grid = outputGrid();
    }

    private double[] outputGrid() {
        double[] pooled = data.pooledTimes();
        if (options.gridPoints() == 0 && pooled.length <= MOST_POOLED_TIMES) {
            return pooled;
        }
        double period = options.domain().period();
        double last = Math.min(pooled[pooled.length - 1], period > 0 ? pooled[0] + period : Double.POSITIVE_INFINITY);
        double[] even = Grids.even(pooled[0], last, options.gridPoints() == 0 ? EVEN_TIMES : options.gridPoints());
        return Grids.union(
                data.timeScale() == TimeScale.DATE
                        ? Arrays.stream(even).map(Math::ceil).toArray()
                        : even);
    }

    SmoothFit run() {
        engine.progress().update("preparing", 0, 1);
        List<Cohort> cohorts = Cohort.of(sample.curves());
        int patterns = cohorts.stream().mapToInt(Cohort::patterns).sum();
        int length = (int)
                Math.min(Setup.MAX_RANK, sample.observations() / sample.curves().size());
        Setup setup;
        try (Workspace workspace =
                engine.backend(new Workload(length, patterns)).open()) {
            setup = Setup.of(workspace, sample, grid, options);
        }
        Frame frame = setup.frame();
        Backend backend = engine.backend(
                new Workload(patterns > cohorts.size() ? Math.min(length, frame.rank()) : frame.rank(), patterns));
        Sampled sampled = sample(backend, setup);

        engine.progress().update("summarising", 0, 2);
        CovarianceSummary covariance;
        try (Workspace workspace = backend.open()) {
            covariance = CovarianceSummary.of(workspace, frame, sampled.posterior(), grid, shared.level());
        }
        engine.progress().update("summarising", 1, 2);
        SmoothFit.Model model = new SmoothFit.Model(data, grid, shared.level(), frame, sampled.posterior(), covariance);
        SmoothPrediction smoothed = model.predict(engine, data, grid);
        engine.progress().update("summarising", 2, 2);
        return new SmoothFit(summary(backend, frame, sampled), model, sampled.trace(), shared.execution(), smoothed);
    }

    private record Sampled(Prior prior, Posterior posterior, Trace trace, Convergence convergence) {}

    private Sampled sample(Backend backend, Setup setup) {
        Frame frame = setup.frame();
        long seed = shared.seed();
        try (Workspace workspace = backend.open()) {
            Design design = new Design(
                    workspace,
                    frame.residuals(workspace, sample),
                    frame.basisAt(workspace, sample.times()),
                    sample.curves().size() <= FilledGrid.MOST_CURVES ? FilledGrid.MOST_CURVES : Probes.SPREAD);
            Prior prior = setup.prior();
            if (prior.scalePrior() == null) {
                prior = Tuning.tune(
                        workspace,
                        design,
                        prior,
                        options.delta().isEmpty(),
                        Randoms.keyed(seed, Streams.TUNING),
                        engine.progress());
            }
            SmoothSampler sampler =
                    new SmoothSampler(backend, design, prior, new Probes(workspace, frame, design, prior, grid));
            workspace.finish();
            Run run = ChainRunner.run(sampler, options.sampling(), engine.workers(), engine.progress());
            warnings.addAll(run.warnings());
            if (sampler.jitter() > 0) {
                warnings.add(
                        "some matrices were singular to rounding, and had their diagonals inflated by up to a share of "
                                + (float) sampler.jitter());
            }
            if (frame.rank() == Setup.MAX_RANK) {
                warnings.add("the basis reached its limit of " + Setup.MAX_RANK
                        + " functions; any finer detail is treated as noise");
            }
            return new Sampled(prior, Posterior.of(run, design, prior, seed), run.trace(), run.convergence());
        }
    }

    private FitSummary summary(Backend backend, Frame frame, Sampled sampled) {
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("curves", (long) data.size());
        counts.put("observations", data.observations());
        counts.put("missing", data.missing());
        Prior prior = sampled.prior();
        Map<String, Object> settings = new LinkedHashMap<>();
        settings.put("preset", shared.preset().name().toLowerCase(Locale.ROOT));
        settings.put("level", shared.level());
        if (frame.domain().period() > 0) {
            settings.put("period", frame.domain().period());
        }
        settings.put("grid", (long) grid.length);
        settings.put("nu", frame.basis().kernel().order());
        settings.put("range", frame.basis().kernel().range());
        settings.put("rank", (long) frame.rank());
        settings.put("delta", prior.delta());
        settings.put("mean_weight", prior.meanWeight());
        Map<String, Parameter> parameters = new LinkedHashMap<>();
        parameters.put(Probes.NOISE, sampled.trace().parameter(Probes.NOISE, shared.level()));
        if (prior.scalePrior() == null) {
            settings.put(Probes.SCALE, prior.scale() * frame.scale() * frame.scale());
        } else {
            parameters.put(Probes.SCALE, sampled.trace().parameter(Probes.SCALE, shared.level()));
        }
        return new FitSummary(
                SmoothFit.METHOD,
                Curvewise.version(),
                backend.name(),
                shared.seed(),
                (System.nanoTime() - started) / 1e9,
                sampled.convergence(),
                counts,
                settings,
                warnings,
                parameters);
    }
}
