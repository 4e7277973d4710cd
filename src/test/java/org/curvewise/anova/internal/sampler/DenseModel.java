package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Formula;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.Overlaps;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.data.Experiment;
import org.curvewise.gp.Domain;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.testing.Dense;

/**
 * The model of docs/methods/anova.md in dense matrices, beside a sweep of the same model. It has the default priors,
 * the unbalanced design of {@link TwoWay}, two correlated covariates, and a gap in every curve.
 *
 * <p>A sweep sees the data only through its residuals, so one sweep serves every simulated data set.
 */
final class DenseModel implements AutoCloseable {
    static final int CURVES = TwoWay.A.length;
    static final int POINTS = TwoWay.TIMES.length;
    static final int COVARIATES = 4;
    static final int ERROR = 5;

    private static final double EXTENT = 2;
    private static final double PERIOD = 3;
    private static final Correlation SHAPE = Correlation.matern(1.5);

    final Randoms random = Randoms.stream(11, 0);
    final Sweep sweep;
    final int[] knots;

    private final Workers workers = new Workers(1);
    private final Workspace workspace = CpuBackend.best(workers).open();
    private final Case form;
    private final PreparedModel model;
    private final RealMatrix interpolation;
    private final List<RealMatrix> weights = new ArrayList<>();

    /** The forms of the sampler. */
    enum Case {
        PERIODIC_GRID,
        OWN_POINTS_TWO_COMPONENTS,
        KNOTS
    }

    /** The coordinates of each source's parameters, each term's free functions, and the errors at all points. */
    record State(List<double[]> points, List<RealMatrix> functions, RealMatrix errors) {}

    DenseModel(Case form) {
        this.form = form;
        knots = form == Case.KNOTS ? new int[] {0, 2, 3} : indices(t -> true);
        Experiment shape = TwoWay.experiment((i, t) -> isGap(i, t) ? Double.NaN : i + t);
        StandardisedCurves data =
                StandardisedCurves.of(shape, onGrid() ? Domain.circle(PERIOD) : Domain.LINE, Transform.NONE);
        DesignMatrix design =
                new DesignMatrix(Formula.parse("a*b"), List.of("u", "v"), data.ids(), shape.traits(), data.observed());
        Hyperprior prior = new Hyperprior(EXTENT, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, true);
        Knots chosen = new Knots(data.locations(), knots, onGrid());
        model = PreparedModel.of(
                workspace,
                new PreparedModel.Frame(design, Overlaps.of(design), chosen, 1.5, prior),
                data,
                SourcePrior.stationary(design.terms(), chosen.locations()));
        sweep = new Sweep(
                workspace,
                model,
                IntStream.rangeClosed(0, ERROR)
                        .mapToObj(source -> PosteriorMode.guess(new double[parameters(source)]))
                        .toList(),
                random);
        RealMatrix kernel = TwoWay.matern(1, EXTENT);
        interpolation = kernel.getSubMatrix(indices(t -> true), knots)
                .multiply(Dense.inverse(kernel.getSubMatrix(knots, knots)));
        for (int term = 0; term < ERROR; term++) {
            RealMatrix basis =
                    MatrixUtils.createRealMatrix(design.terms().get(term).basis());
            weights.add(incidence(term, basis.getRowDimension()).multiply(basis));
        }
    }

    private static RealMatrix incidence(int term, int levels) {
        return Dense.matrix(CURVES, levels, (i, level) -> {
            if (term != COVARIATES) {
                return TwoWay.level(term, i) == level ? 1 : 0;
            }
            RealVector values = Dense.vector(CURVES, curve -> TwoWay.covariate(level, curve));
            RealVector centred =
                    values.mapSubtract(Arrays.stream(values.toArray()).sum() / CURVES);
            return centred.getEntry(i) / centred.getNorm() * Math.sqrt(CURVES);
        });
    }

    static boolean isGap(int curve, int point) {
        return (curve + 2 * point) % 3 == 0;
    }

    private static int[] indices(IntPredicate wanted) {
        return IntStream.range(0, POINTS).filter(wanted).toArray();
    }

    private boolean onGrid() {
        return form == Case.PERIODIC_GRID;
    }

    /** The points of a curve that the updates of parameters and functions condition on. */
    private int[] known(int curve) {
        return indices(t -> onGrid() || !isGap(curve, t));
    }

    private int parameters(int source) {
        int perTerm = form == Case.OWN_POINTS_TWO_COMPONENTS ? 4 : 2;
        return source == COVARIATES ? 0 : source == ERROR ? perTerm + 1 : perTerm;
    }

    /** A draw of some coordinates from the default priors: half-t SDs, log-normal ranges and a log-logistic nugget. */
    static double[] drawPoint(int size, Randoms random) {
        double[] point = new double[size];
        for (int i = 0; i + 1 < size; i += 2) {
            point[i] = Math.log(Math.pow(random.normal(), 2) / Dense.gamma(1.5, 1.5, random));
            point[i + 1] = 1.2 * random.normal();
        }
        if (size % 2 == 1) {
            point[size - 1] = Math.log(1 / random.uniform() - 1);
        }
        return point;
    }

    /** A draw of everything from the prior. */
    State draw() {
        List<double[]> points = new ArrayList<>();
        List<RealMatrix> functions = new ArrayList<>();
        for (int source = 0; source <= ERROR; source++) {
            points.add(drawPoint(parameters(source), random));
            RealMatrix root = Dense.root(covariance(source, points.get(source)));
            int rows = source == ERROR ? CURVES : weights.get(source).getColumnDimension();
            functions.add(Dense.matrix(rows, root.getRowDimension(), (i, j) -> random.normal())
                    .multiply(root.transpose()));
        }
        return new State(points, functions.subList(0, ERROR), functions.get(ERROR));
    }

    /** A term's covariance at the knots, or the error's at all points. */
    RealMatrix covariance(int source, double[] point) {
        RealMatrix all = Dense.matrix(POINTS, POINTS, (s, t) -> {
            double lag = TwoWay.TIMES[s] - TwoWay.TIMES[t];
            double distance = Math.abs(onGrid() ? PERIOD / Math.PI * Math.sin(Math.PI * lag / PERIOD) : lag);
            double sum = s == t && point.length % 2 == 1 ? Math.exp(point[point.length - 1]) : 0;
            for (int k = 0; k + 1 < point.length; k += 2) {
                sum += Math.exp(point[k])
                        * (SHAPE.at(distance / (EXTENT / 3 * Math.exp(point[k + 1]))) + (s == t ? 1e-9 : 0));
            }
            sum += source == 0 || source == COVARIATES ? 100 + (s == t ? 1e-10 : 0) : 0;
            return sum + (source == 0 && onGrid() ? 100 * Math.cos(2 * Math.PI * lag / PERIOD) : 0);
        });
        return source == ERROR ? all : all.getSubMatrix(knots, knots);
    }

    /** A term's covariance as the sampler builds it. */
    RealMatrix built(int term, double[] point) {
        int size = knots.length;
        Batch out = workspace.matrix(size, size);
        double shift = model.sources().get(term).build(workspace, point, out, workspace.matrix(size, size));
        double[] upper = workspace.download(out);
        return Dense.matrix(size, size, (s, t) -> upper[Math.min(s, t) * size + Math.max(s, t)] + (s == t ? shift : 0));
    }

    /** A term's part in every curve, at all points. */
    private RealMatrix part(State state, int term) {
        return weights.get(term).multiply(state.functions().get(term)).multiply(interpolation.transpose());
    }

    private RealMatrix fitted(List<RealMatrix> functions) {
        RealMatrix sum = MatrixUtils.createRealMatrix(CURVES, knots.length);
        for (int term = 0; term < ERROR; term++) {
            sum = sum.add(weights.get(term).multiply(functions.get(term)));
        }
        return sum.multiply(interpolation.transpose());
    }

    /** The values less every term but this one. For the error, they are the errors. */
    private RealMatrix partialResiduals(State state, int source) {
        return source == ERROR ? state.errors() : state.errors().add(part(state, source));
    }

    /** A figure of the data that grows with a source's variance, and that an update of its parameters leaves alone. */
    double signal(State state, int source) {
        RealMatrix residuals = partialResiduals(state, source);
        RealMatrix seen = Dense.matrix(CURVES, POINTS, (i, t) -> isGap(i, t) ? 0 : residuals.getEntry(i, t));
        return Math.log(
                (source == ERROR ? seen : weights.get(source).transpose().multiply(seen)).getFrobeniusNorm());
    }

    /** The log likelihood of a source's parameters, with a term's functions integrated out, as one big Gaussian. */
    double logLikelihood(State state, int source, double[] point) {
        RealMatrix error =
                covariance(ERROR, source == ERROR ? point : state.points().get(ERROR));
        RealMatrix whole = Dense.matrix(
                CURVES * POINTS,
                CURVES * POINTS,
                (a, b) -> a / POINTS == b / POINTS ? error.getEntry(a % POINTS, b % POINTS) : 0);
        if (source != ERROR) {
            RealMatrix across = weights.get(source).multiply(weights.get(source).transpose());
            RealMatrix along = interpolation.multiply(covariance(source, point)).multiply(interpolation.transpose());
            whole = whole.add(Dense.matrix(
                    CURVES * POINTS,
                    CURVES * POINTS,
                    (a, b) -> across.getEntry(a / POINTS, b / POINTS) * along.getEntry(a % POINTS, b % POINTS)));
        }
        int[] used = IntStream.range(0, CURVES)
                .flatMap(i -> Arrays.stream(known(i)).map(t -> i * POINTS + t))
                .toArray();
        double[] values = Dense.flat(partialResiduals(state, source));
        return Dense.logNormal(Dense.vector(used.length, k -> values[used[k]]), whole.getSubMatrix(used, used));
    }

    /** The sum of squares of a source's functions, whitened by their prior. Errors count where they are known. */
    double whitenedSquares(State state, int source) {
        RealMatrix covariance = covariance(source, state.points().get(source));
        if (source != ERROR) {
            return squares(state.functions().get(source), covariance);
        }
        double sum = 0;
        // The pattern of gaps repeats with every third curve.
        for (int first = 0; first < 3; first++) {
            int[] curves = IntStream.iterate(first, i -> i < CURVES, i -> i + 3).toArray();
            int[] known = known(first);
            sum += squares(state.errors().getSubMatrix(curves, known), covariance.getSubMatrix(known, known));
        }
        return sum;
    }

    static double squares(RealMatrix rows, RealMatrix covariance) {
        return Math.pow(
                MatrixUtils.inverse(Dense.root(covariance))
                        .multiply(rows.transpose())
                        .getFrobeniusNorm(),
                2);
    }

    /** Puts the sweep in a state, with the data that the state implies. */
    void load(State state) {
        for (int source = 0; source <= ERROR; source++) {
            sweep.place(source, state.points().get(source));
        }
        for (int term = 0; term < ERROR; term++) {
            workspace.upload(
                    Dense.flat(state.functions().get(term)), sweep.functions().get(term));
        }
        RealMatrix residuals = Dense.matrix(
                CURVES,
                onGrid() ? POINTS : POINTS - 1,
                (i, j) -> j < known(i).length ? state.errors().getEntry(i, known(i)[j]) : 0);
        Snapshot.restore(Dense.flat(residuals), sweep.likelihood()::transfer);
        sweep.updateError(hold());
    }

    /** The rule that leaves parameters where they are. */
    Sweep.Update hold() {
        return sweep.states().hold();
    }

    /** The sweep's state since it was loaded, with the errors at gaps either as it has drawn them or as they were. */
    State read(State loaded, boolean imputed) {
        List<RealMatrix> functions = sweep.functions().stream()
                .map(batch -> {
                    double[] flat = workspace.download(batch);
                    return Dense.matrix(batch.rows(), knots.length, (i, j) -> flat[i * knots.length + j]);
                })
                .toList();
        RealMatrix values = fitted(loaded.functions()).add(loaded.errors());
        if (imputed) {
            double[] drawn = new double[CURVES * POINTS];
            sweep.likelihood().imputed(sweep.functions(), drawn);
            for (int at = 0, gap = 0; at < CURVES * POINTS; at++) {
                if (isGap(at / POINTS, at % POINTS)) {
                    values.setEntry(at / POINTS, at % POINTS, drawn[gap++]);
                }
            }
        }
        return new State(
                IntStream.rangeClosed(0, ERROR).mapToObj(sweep::point).toList(),
                functions,
                values.subtract(fitted(functions)));
    }

    @Override
    public void close() {
        workspace.close();
        workers.close();
    }
}
