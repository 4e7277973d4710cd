package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.InputException;
import org.curvewise.curves.CurveFeature;
import org.curvewise.curves.FeatureGrid;
import org.curvewise.curves.Window;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.StreamingSummary;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.data.ScreenedCurves;
import org.curvewise.smooth.internal.prior.CurveBasis;
import org.curvewise.smooth.internal.sampler.RandomStreams;

/**
 * The derivatives and features of some curves and of their mean, in the data's units. A maximum is not linear in a
 * curve, and nor is a derivative after a transform, so these come from draws of whole curves.
 *
 * @param derivatives for each curve, its first derivative at each time and then its second; empty if not asked for
 * @param features for each curve, its features in the order of {@link CurveFeature}; empty if not asked for
 * @param meanDerivatives the mean's first and second derivatives, or none
 * @param meanFeatures the mean's features, or none
 * @param extrapolated for each curve with features, the share of their span that lies before or after all its values
 */
public record CurveShapes(
        List<Estimates> derivatives,
        List<Estimates> features,
        List<Band> meanDerivatives,
        List<Estimate> meanFeatures,
        double[] extrapolated) {
    /** Nothing was asked for. */
    static final CurveShapes NONE = new CurveShapes(List.of(), List.of(), List.of(), List.of(), new double[0]);

    private static final int DRAWS = 1000;
    private static final int FEATURES = CurveFeature.ALL.size();

    /** Which results to add to a prediction, and the window of the features if they do not span all the times. */
    public record Wanted(boolean derivatives, boolean features, Optional<Window> window) {
        public boolean any() {
            return derivatives || features;
        }

        /** Refuses a Matérn order at which curves have no second derivative. */
        public void requireSmooth(double order) {
            InputException.require(
                    !any() || order > 2,
                    "derivatives() and features() need smooth curves, so nu() must be above 2, not " + order);
        }
    }

    /** Draws the shapes of one prediction's curves. */
    static final class Sampler {
        private final FittedModel model;
        private final Wanted wanted;
        private final FeatureGrid grid;
        /** The times of the features, if they are wanted, and then those of the derivatives, if they are. */
        private final double[] times;

        private final int derivativeTimes;

        Sampler(FittedModel model, Wanted wanted, double[] asked) {
            this.model = model;
            this.wanted = wanted;
            CurveBasis basis = model.curveBasis();
            double[] pooled = model.data().curves().pooledTimes();
            FeatureGrid whole = FeatureGrid.over(
                    pooled,
                    basis.domain().period(),
                    Math.max(basis.rank(), basis.priorMean().seen().rank()));
            grid = wanted.window().map(whole::within).orElse(whole);
            derivativeTimes = wanted.derivatives() ? asked.length : 0;
            times = DoubleStream.concat(
                            Arrays.stream(grid.times(), 0, wanted.features() ? grid.times().length : 0),
                            Arrays.stream(asked, 0, derivativeTimes))
                    .toArray();
        }

        /** @param widenings for each curve, the factor that calibration puts on the SD of its errors */
        CurveShapes sample(Backend backend, Workers workers, ScreenedCurves data, double[] widenings) {
            long summaries = StreamingSummary.bytes(2 * derivativeTimes, DRAWS, model.level()) / Double.BYTES;
            FitInProgress.requireHeap(
                    2.0 * model.posterior().means().length / model.curveBasis().rank() * Stencil.ORDERS * times.length,
                    "ask for derivatives" + " at fewer times");
            // A task is as large as it would be for this many output times.
            int valuesPerCurve = (int) (Stencil.ORDERS * times.length + summaries / 4);
            List<CurveTask> tasks = CurveTask.of(
                    data.curves(), model.curveBasis().rank(), Grids.even(0, 1, valuesPerCurve), curve -> new double[0]);
            Estimates[] derivatives = new Estimates[wanted.derivatives() ? widenings.length : 0];
            Estimates[] features = new Estimates[wanted.features() ? widenings.length : 0];
            workers.forEach(tasks.size(), index -> {
                try (Workspace workspace = backend.open()) {
                    sampleCurves(workspace, tasks.get(index), data, widenings, derivatives, features);
                }
            });
            try (Workspace workspace = backend.open()) {
                return withMean(workspace, List.of(derivatives), List.of(features), extrapolated(data));
            }
        }

        /** On a circle no time lies beyond a curve's values. */
        private double[] extrapolated(ScreenedCurves data) {
            double[] shares = new double[wanted.features() ? data.curves().size() : 0];
            if (wanted.features() && model.curveBasis().domain().period() == 0) {
                Window span = span();
                ObservedCurves observed = data.observed(0, shares.length);
                Arrays.fill(shares, 1);
                for (ObservedCurve curve : observed.withoutEmpty().curves()) {
                    double covered = Math.min(span.to(), observed.times()[curve.points()[curve.length() - 1]])
                            - Math.max(span.from(), observed.times()[curve.points()[0]]);
                    shares[curve.source()] = 1 - Math.max(0, covered) / span.length();
                }
            }
            return shares;
        }

        /** The times that the features describe. */
        Window span() {
            return new Window(grid.times()[0], grid.times()[grid.times().length - 1]);
        }

        private void sampleCurves(
                Workspace workspace,
                CurveTask task,
                ScreenedCurves data,
                double[] widenings,
                Estimates[] derivatives,
                Estimates[] features) {
            CurveBasis basis = model.curveBasis();
            PopulationDraws posterior = model.posterior();
            ObservedCurves residuals = task.residuals(workspace, basis, data);
            PopulationDraws.Replay replay = posterior.replay(workspace, residuals.times());
            CurveConditioning conditioning = new CurveConditioning(
                    workspace,
                    residuals,
                    basis.basisAt(workspace, residuals.times()),
                    replay,
                    posterior.persistent().isPresent());
            List<ObservedCurve> curves = conditioning.curves();
            int[] populations = Grids.spread(posterior.draws(), posterior.averagedDraws());
            int repeats = (DRAWS + populations.length - 1) / populations.length;
            List<Collector> collectors = curves.stream()
                    .map(curve -> new Collector(repeats * populations.length))
                    .toList();

            Normals normals = new Normals(
                    workspace, Randoms.keyed(Randoms.mix(posterior.seed(), task.from()), RandomStreams.CURVE_DRAWS));
            Stencil stencil = new Stencil(workspace, basis, posterior, times, 1);
            int width = stencil.functionals.columns();
            Batch unseen = stencil.drawUnseen(normals, repeats * populations.length);
            Batch widening = workspace.matrix(
                    curves.size(),
                    1,
                    curves.stream()
                            .mapToDouble(curve -> widenings[curve.source()])
                            .toArray());
            Batch means = workspace.matrix(curves.size(), basis.rank());
            Batch errors = workspace.allocate(repeats, curves.size(), basis.rank());
            Batch coefficients = workspace.matrix(curves.size(), basis.rank());
            Batch values = workspace.matrix(curves.size(), width);
            double[] drawn = new double[curves.size() * width];
            double[] one = new double[width];
            for (int i = 0; i < populations.length; i++) {
                conditioning.load(populations[i]);
                for (ConditionedCurves part : conditioning.parts) {
                    part.factor();
                    part.expect(means);
                    IntStream.range(0, repeats).forEach(repeat -> part.drawError(normals, errors.slice(repeat, 1)));
                }
                workspace.multiplyEntries(1, errors, widening, 0, errors);
                workspace.add(1, means, errors);
                for (int repeat = 0; repeat < repeats; repeat++) {
                    workspace.copy(replay.mean(), coefficients);
                    workspace.product(1, errors.slice(repeat, 1), replay.root(), 1, coefficients);
                    workspace.copy(unseen.rowRange(i * repeats + repeat, 1), values);
                    workspace.product(1, coefficients, stencil.functionals, 1, values);
                    workspace.download(values, drawn);
                    for (int row = 0; row < curves.size(); row++) {
                        stencil.restore(data.link(), drawn, row * width, one);
                        collectors.get(row).add(one);
                    }
                }
            }
            for (int row = 0; row < curves.size(); row++) {
                if (wanted.derivatives()) {
                    derivatives[curves.get(row).source()] =
                            collectors.get(row).derivatives.result();
                }
                if (wanted.features()) {
                    features[curves.get(row).source()] = grid.summarise(collectors.get(row).features, model.level());
                }
            }
        }

        private CurveShapes withMean(
                Workspace workspace, List<Estimates> derivatives, List<Estimates> features, double[] extrapolated) {
            PopulationDraws posterior = model.posterior();
            Stencil stencil = new Stencil(workspace, model.curveBasis(), posterior, times, 0);
            Batch coefficients = CurvePredictor.meanDraws(
                    workspace, posterior, model.curveBasis().rank());
            int count = coefficients.rows();
            Batch values = stencil.drawUnseen(
                    new Normals(workspace, Randoms.keyed(posterior.seed(), RandomStreams.UNSEEN)), count);
            workspace.product(1, coefficients, stencil.functionals, 1, values);
            Collector collector = new Collector(count);
            double[][][] orders = new double[wanted.derivatives() ? 2 : 0][count][];
            double[] one = new double[values.columns()];
            for (int draw = 0; draw < count; draw++) {
                stencil.restore(model.data().link(), workspace.download(values.rowRange(draw, 1)), 0, one);
                collector.add(one);
                for (int order = 1; order <= orders.length; order++) {
                    orders[order - 1][draw] = Arrays.copyOfRange(
                            one, (order + 1) * times.length - derivativeTimes, (order + 1) * times.length);
                }
            }
            return new CurveShapes(
                    derivatives,
                    features,
                    Arrays.stream(orders)
                            .map(draws -> Summaries.band(draws, model.level()))
                            .toList(),
                    wanted.features() ? grid.summarise(collector.features, model.level()) : List.of(),
                    extrapolated);
        }

        /** One curve's draws so far. */
        private final class Collector {
            private final StreamingSummary derivatives;
            private final double[][] features;
            private final double[] buffer = new double[2 * derivativeTimes];
            private final double[] found = new double[FEATURES];
            private int added;

            Collector(int draws) {
                derivatives = new StreamingSummary(buffer.length, draws, model.level());
                features = new double[wanted.features() ? FEATURES : 0][draws];
            }

            void add(double[] orders) {
                System.arraycopy(orders, 2 * times.length - derivativeTimes, buffer, 0, derivativeTimes);
                System.arraycopy(orders, 3 * times.length - derivativeTimes, buffer, derivativeTimes, derivativeTimes);
                derivatives.add(buffer);
                if (wanted.features()) {
                    grid.find(orders, times.length, found);
                    for (int i = 0; i < FEATURES; i++) {
                        features[i][added] = found[i];
                    }
                }
                added++;
            }
        }
    }
}
