package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Formula;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.Overlaps;
import org.curvewise.anova.internal.data.PointTrade;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.Domain;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;

/**
 * The model of docs/methods/anova.md in dense matrices, beside a sweep of the same model. Its parameters have the
 * default priors.
 *
 * <p>A sweep sees the data only through its residuals, so one sweep serves every simulated data set.
 */
final class DenseModel implements AutoCloseable {
    private static final Hyperprior PRIOR = new Hyperprior(
            Correlation.matern(1.5), DensePriors.EXTENT, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, true);

    final Randoms random = Randoms.stream(11, 0);
    final Study study;
    final Sweep sweep;
    final int[] knots;
    final int curves;
    final int times;
    final List<Term> terms;
    final DensePriors priors;

    /** The error's number among the sources. */
    final int error;

    /** All the overlaps of the design, whichever of them the sweep takes steps in. */
    final Overlaps overlaps;

    /** Z for each term at each point, and at the first. */
    private final List<List<RealMatrix>> weightsAt = new ArrayList<>();

    final List<RealMatrix> weights = new ArrayList<>();

    private final Workers workers = new Workers(1);
    private final Workspace workspace = CpuBackend.best(workers).open();
    private final Case form;
    private final PreparedModel model;
    private final RealMatrix interpolation;
    private final int[][] known;

    /** The forms of the sampler. */
    enum Case {
        PERIODIC_GRID,
        OWN_POINTS_TWO_COMPONENTS,
        KNOTS
    }

    /** The coordinates of each source's parameters, each term's free functions, and the errors at all points. */
    record State(List<double[]> points, List<RealMatrix> functions, RealMatrix errors) {
        State with(int source, double[] point) {
            List<double[]> changed = new ArrayList<>(points);
            changed.set(source, point);
            return new State(changed, functions, errors);
        }
    }

    DenseModel(Case form) {
        this(form, Study.twoWay(), DensePriors.Form.STATIONARY, all -> all);
    }

    /** The last argument chooses the nestings and trades that the sweep takes. */
    DenseModel(Case form, Study study, DensePriors.Form priorForm, UnaryOperator<Overlaps> steps) {
        this.form = form;
        this.study = study;
        curves = study.ids().size();
        times = study.times().length;
        knots = form == Case.KNOTS ? study.someKnots() : indices(t -> true);
        known = IntStream.range(0, curves)
                .mapToObj(i -> indices(t -> onGrid() || !study.isGap(i, t)))
                .toArray(int[][]::new);
        Domain domain = onGrid() ? Domain.circle(DensePriors.PERIOD) : Domain.LINE;
        StandardisedCurves data = StandardisedCurves.of(study.shape(), domain, Transform.NONE);
        DesignMatrix design = DesignMatrix.of(Formula.parse(study.formula()), study.covariates(), study.shape(), data);
        terms = design.terms();
        error = terms.size();
        priors = new DensePriors(priorForm, terms, domain, study.times());

        Knots chosen = new Knots(data.locations(), knots, onGrid());
        overlaps = Overlaps.of(design).with(PointTrade.all(design, data, chosen));
        List<SourcePrior> sources = new ArrayList<>(priors.at(chosen.locations()));
        IntStream.rangeClosed(0, error)
                .filter(source -> study.isLit() && sources.get(source).kind() == Term.Kind.RANDOM)
                .forEach(source -> sources.set(
                        source,
                        sources.get(source)
                                .withSpreads(
                                        IntStream.range(0, design.units(source).size())
                                                .mapToDouble(unit -> spread(source, unit))
                                                .toArray())));
        model = PreparedModel.of(
                workspace, new PreparedModel.Frame(design, steps.apply(overlaps), chosen, PRIOR), data, sources);
        sweep = new Sweep(
                workspace,
                model,
                IntStream.rangeClosed(0, error)
                        .mapToObj(source -> CovarianceEstimate.guess(at(new double[parameters(source)])))
                        .toList(),
                random);
        Correlation shape = Correlation.matern(1.5);
        RealMatrix kernel = Dense.matrix(
                times, times, (s, t) -> shape.at(Math.abs(study.times()[s] - study.times()[t]) / DensePriors.EXTENT));
        interpolation = kernel.getSubMatrix(indices(t -> true), knots)
                .multiply(Dense.inverse(kernel.getSubMatrix(knots, knots)));
        for (int term = 0; term < error; term++) {
            int own = term;
            weightsAt.add(IntStream.range(0, times)
                    .mapToObj(point -> weights(own, point))
                    .toList());
            weights.add(weightsAt.get(term).get(0));
        }
    }

    /** Whether some directions change a term whose covariate varies. */
    boolean areByMoments(List<List<RealMatrix>> directions) {
        return directions.stream()
                .anyMatch(direction -> IntStream.range(0, error)
                        .anyMatch(term -> model.design().varies(term)
                                && direction.get(term).getNorm() > 0));
    }

    /** The sums of each function's directions within bins of knots. On a grid, every knot is a bin. */
    List<List<RealMatrix>> binned(List<List<RealMatrix>> directions) {
        int size = knots.length;
        double[] bins = workspace.download(
                onGrid() ? workspace.identity(size) : model.knots().bins(workspace, model.data(), 1));
        return IntStream.range(0, directions.size())
                .mapToObj(at -> IntStream.range(0, error)
                        .mapToObj(term -> IntStream.range(0, size)
                                .mapToObj(knot -> directions
                                        .get(at - at % size + knot)
                                        .get(term)
                                        .scalarMultiply(bins[knot * size + at % size]))
                                .reduce(RealMatrix::add)
                                .orElseThrow())
                        .toList())
                .toList();
    }

    /** The spread of a level's function, or of a curve's error. A state holds the first divided by it. */
    double spread(int source, int unit) {
        return study.isLit() ? 0.5 + 0.6 * ((source + unit) % 3) : 1;
    }

    private RealMatrix weights(int index, int point) {
        Term term = terms.get(index);
        RealMatrix incidence = Dense.matrix(
                curves,
                term.levels().size(),
                (i, level) -> incidence(term, i, level, point) * (term.isRandom() ? spread(index, level) : 1));
        if (term.isRandom()) {
            return incidence;
        }
        // The basis of slopes is for one unit of their covariate.
        RealMatrix basis = MatrixUtils.createRealMatrix(term.basis());
        return incidence.multiply(
                basis.scalarMultiply(1 / basis.getColumnVector(0).getNorm()));
    }

    private double incidence(Term term, int curve, int level, int point) {
        String name = term.levels().get(level);
        if (term.kind() == Term.Kind.MEAN) {
            return 1;
        } else if (term.kind() == Term.Kind.COVARIATES || term.name().startsWith("slope(")) {
            return standardised(name, curve, point);
        }
        String[] parts = term.name().split(":slope.|\\)");
        String cell = Arrays.stream(parts[0].split(":"))
                .map(factor -> study.traits().level(study.ids().get(curve), factor))
                .collect(Collectors.joining(":"));
        return !cell.equals(name) ? 0 : parts.length == 1 ? 1 : standardised(parts[1], curve, point);
    }

    private double standardised(String covariate, int curve, int point) {
        RealVector values = Dense.vector(curves * times, at -> study.covariate(covariate, at / times, at % times));
        RealVector centred = values.mapSubtract(Arrays.stream(values.toArray()).sum() / (curves * times));
        return centred.getEntry(curve * times + point) / centred.getNorm() * Math.sqrt(curves * times);
    }

    private int[] indices(IntPredicate wanted) {
        return IntStream.range(0, times).filter(wanted).toArray();
    }

    private boolean onGrid() {
        return form == Case.PERIODIC_GRID;
    }

    /** The points of a curve that the updates of parameters and functions condition on. */
    int[] known(int curve) {
        return known[curve];
    }

    private int parameters(int source) {
        int perTerm = form == Case.OWN_POINTS_TWO_COMPONENTS ? 4 : 2;
        return source == error ? perTerm + 1 : terms.get(source).kind() == Term.Kind.COVARIATES ? 0 : perTerm;
    }

    static Covariance at(double[] point) {
        return at(PRIOR, point);
    }

    /** The covariance with a component for each two coordinates, and a nugget if one is left over. */
    static Covariance at(Hyperprior prior, double[] point) {
        Covariance one = prior.guessError();
        return new Covariance(
                        Collections.nCopies(point.length / 2, one.first()), point.length % 2 == 1 ? one.nugget() : null)
                .at(point);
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
        for (int source = 0; source <= error; source++) {
            points.add(drawPoint(parameters(source), random));
            RealMatrix root = Dense.root(covariance(source, points.get(source)));
            int rows = source == error ? curves : weights.get(source).getColumnDimension();
            boolean isError = source == error;
            functions.add(Dense.matrix(
                            rows, root.getRowDimension(), (i, j) -> random.normal() * (isError ? spread(error, i) : 1))
                    .multiply(root.transpose()));
        }
        return new State(points, functions.subList(0, error), functions.get(error));
    }

    /** A term's covariance at the knots, or the error's at all points. */
    RealMatrix covariance(int source, double[] point) {
        RealMatrix all = priors.covariance(source, point);
        return source == error ? all : all.getSubMatrix(knots, knots);
    }

    /** A term's covariance as the sampler builds it. */
    RealMatrix built(int term, double[] point) {
        int size = knots.length;
        Batch out = workspace.matrix(size, size);
        double shift = model.sources().get(term).build(workspace, at(point), out, workspace.matrix(size, size));
        double[] upper = workspace.download(out);
        return Dense.matrix(size, size, (s, t) -> upper[Math.min(s, t) * size + Math.max(s, t)] + (s == t ? shift : 0));
    }

    /** A term's part in every curve, at all points. */
    private RealMatrix part(State state, int term) {
        return weights.get(term).multiply(state.functions().get(term)).multiply(interpolation.transpose());
    }

    RealMatrix fitted(List<RealMatrix> functions) {
        double[][] sum = new double[curves][times];
        for (int term = 0; term < error; term++) {
            double[][] own =
                    functions.get(term).multiply(interpolation.transpose()).getData();
            for (int j = 0; j < own.length; j++) {
                for (int t = 0; t < times; t++) {
                    RealMatrix weight = weightsAt.get(term).get(t);
                    for (int i = 0; own[j][t] != 0 && i < curves; i++) {
                        sum[i][t] += weight.getEntry(i, j) * own[j][t];
                    }
                }
            }
        }
        return MatrixUtils.createRealMatrix(sum);
    }

    /** The values less every term but this one. For the error, they are the errors. */
    private RealMatrix partialResiduals(State state, int source) {
        return source == error ? state.errors() : state.errors().add(part(state, source));
    }

    /** A figure of the data that grows with a source's variance, and that an update of its parameters leaves alone. */
    double signal(State state, int source) {
        RealMatrix residuals = partialResiduals(state, source);
        RealMatrix seen = Dense.matrix(curves, times, (i, t) -> study.isGap(i, t) ? 0 : residuals.getEntry(i, t));
        return Math.log(
                (source == error ? seen : weights.get(source).transpose().multiply(seen)).getFrobeniusNorm());
    }

    /** The log likelihood of a source's parameters, with a term's functions integrated out, as one big Gaussian. */
    double logLikelihood(State state, int source, double[] point) {
        RealMatrix noise =
                covariance(error, source == error ? point : state.points().get(error));
        RealMatrix whole = Dense.matrix(
                curves * times,
                curves * times,
                (a, b) -> a / times == b / times ? noise.getEntry(a % times, b % times) : 0);
        if (source != error) {
            RealMatrix across = weights.get(source).multiply(weights.get(source).transpose());
            RealMatrix along = interpolation.multiply(covariance(source, point)).multiply(interpolation.transpose());
            whole = whole.add(Dense.matrix(
                    curves * times,
                    curves * times,
                    (a, b) -> across.getEntry(a / times, b / times) * along.getEntry(a % times, b % times)));
        }
        int[] used = IntStream.range(0, curves)
                .flatMap(i -> Arrays.stream(known(i)).map(t -> i * times + t))
                .toArray();
        double[] values = Dense.flat(partialResiduals(state, source));
        return Dense.logNormal(Dense.vector(used.length, k -> values[used[k]]), whole.getSubMatrix(used, used));
    }

    /** The sum of squares of a source's functions, whitened by their prior. Errors count where they are known. */
    double whitenedSquares(State state, int source) {
        RealMatrix covariance = covariance(source, state.points().get(source));
        if (source != error) {
            return squares(state.functions().get(source), covariance);
        }
        double sum = 0;
        Map<List<Integer>, List<Integer>> alike = IntStream.range(0, curves)
                .filter(i -> known(i).length > 0)
                .boxed()
                .collect(Collectors.groupingBy(
                        i -> Arrays.stream(known(i)).boxed().toList()));
        for (List<Integer> members : alike.values()) {
            int[] rows = members.stream().mapToInt(i -> i).toArray();
            int[] seen = known(rows[0]);
            sum += squares(state.errors().getSubMatrix(rows, seen), covariance.getSubMatrix(seen, seen));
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
        for (int source = 0; source <= error; source++) {
            sweep.place(source, state.points().get(source));
        }
        for (int term = 0; term < error; term++) {
            workspace.upload(
                    Dense.flat(state.functions().get(term)), sweep.functions().get(term));
        }
        Snapshot.restore(residuals(state), sweep.likelihood()::transfer);
        sweep.updateError(hold());
    }

    /** A state's residuals as a sweep holds them: curves of up to four values come first, and each kind is padded. */
    double[] residuals(State state) {
        DoubleStream.Builder all = DoubleStream.builder();
        for (boolean brief : new boolean[] {true, false}) {
            int[] members = IntStream.range(0, curves)
                    .filter(i -> known(i).length <= 4 == brief)
                    .toArray();
            int length = Arrays.stream(members).map(i -> known(i).length).max().orElse(0);
            for (int i : members) {
                for (int j = 0; j < length; j++) {
                    all.add(j < known(i).length ? state.errors().getEntry(i, known(i)[j]) / spread(error, i) : 0);
                }
            }
        }
        return all.build().toArray();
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
            double[] drawn = new double[curves * times];
            sweep.likelihood().imputed(sweep.functions(), drawn);
            for (int at = 0, gap = 0; at < curves * times; at++) {
                if (study.isGap(at / times, at % times)) {
                    values.setEntry(at / times, at % times, drawn[gap++]);
                }
            }
        }
        return new State(
                IntStream.rangeClosed(0, error)
                        .mapToObj(source -> sweep.stationary(source).point())
                        .toList(),
                functions,
                values.subtract(fitted(functions)));
    }

    @Override
    public void close() {
        workspace.close();
        workers.close();
    }
}
