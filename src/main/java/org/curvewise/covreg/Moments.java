package org.curvewise.covreg;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.FitState;
import org.curvewise.Table;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.mcmc.StreamingSummary;

/** Each series' mean and variance at some points, in the user's units. It is immutable. */
public final class Moments {
    private static final int VALUES_PER_TASK = 6000;

    private final Posterior posterior;
    private final double[] points;

    /** Series by series, in the user's order. */
    private final Estimates means;

    private final Estimates variances;

    private Moments(Posterior posterior, double[] points, Estimates means, Estimates variances) {
        this.posterior = posterior;
        this.points = points;
        this.means = means;
        this.variances = variances;
    }

    static Moments of(Engine engine, Posterior posterior, double[] points) {
        Shape shape = posterior.shape();
        Backend backend =
                engine.backend(new Workload(shape.dictionary(), posterior.data().rows()));
        double[][] basis;
        try (Workspace workspace = backend.open()) {
            basis = posterior.basis(workspace, points);
        }
        int width = Math.max(16, Math.min(256, VALUES_PER_TASK / shape.series()));
        Estimates[][] parts = new Estimates[(basis.length + width - 1) / width][];
        engine.workers().forEach(parts.length, part -> {
            try (Workspace workspace = backend.open()) {
                parts[part] = summarise(
                        workspace,
                        posterior,
                        Arrays.copyOfRange(basis, part * width, Math.min(basis.length, (part + 1) * width)));
            }
        });
        IntFunction<Estimates> collect = moment -> Estimates.of(shape.series() * basis.length, at -> {
            int j = posterior.places()[at / basis.length];
            Estimates part = parts[at % basis.length / width][moment];
            Estimate standard = part.get(j * (part.size() / shape.series()) + at % basis.length % width);
            return standard.rescale(
                    moment == 0 ? posterior.centres()[j] : 0, Math.pow(posterior.scales()[j], moment + 1));
        });
        return new Moments(posterior, points, collect.apply(0), collect.apply(1));
    }

    /** The standardised means and variances at a few points. */
    private static Estimates[] summarise(Workspace workspace, Posterior posterior, double[][] basis) {
        Shape shape = posterior.shape();
        KeptDraws draws = posterior.draws();
        int width = basis.length;
        Batch functionsAt = workspace.matrix(
                shape.rank(),
                width,
                IntStream.range(0, shape.rank() * width)
                        .mapToDouble(i -> basis[i % width][i / width])
                        .toArray());
        Batch leftOut = workspace.matrix(
                1,
                width,
                Arrays.stream(basis).mapToDouble(row -> row[shape.rank()]).toArray());
        Batch weights = workspace.matrix(shape.functions(), shape.rank());
        Batch normals = workspace.matrix(shape.functions(), 1);
        Batch dictionary = workspace.matrix(shape.dictionary(), shape.series());
        Batch noise = workspace.matrix(shape.series(), 1);
        Batch ones = workspace.constant(1, width, 1);
        Batch functions = workspace.matrix(shape.functions(), width);
        Batch loadings = workspace.matrix(shape.series(), width);
        Batch[] moments = {workspace.matrix(shape.series(), width), workspace.matrix(shape.series(), width)};
        double[] buffer = new double[shape.series() * width];
        List<StreamingSummary> summaries = Stream.generate(
                        () -> new StreamingSummary(buffer.length, draws.count(), posterior.level()))
                .limit(2)
                .toList();
        for (int draw = 0; draw < draws.count(); draw++) {
            Workers.checkInterrupt();
            workspace.upload(draws.get(draw, 0, shape.weights()), weights);
            workspace.upload(draws.get(draw, shape.weights(), shape.noise() - shape.weights()), dictionary);
            workspace.upload(draws.get(draw, shape.noise(), shape.series()), noise);
            workspace.upload(posterior.leftOutNormals(draw), normals);
            workspace.product(normals, leftOut, functions);
            workspace.product(1, weights, functionsAt, 1, functions);
            workspace.product(noise, ones, moments[1]);
            for (int at = 0; at < shape.functions(); at += shape.dictionary() + 1) {
                workspace.product(dictionary.t(), functions.rowRange(at, shape.dictionary()), loadings);
                workspace.multiplyEntries(
                        1, loadings, functions.rowRange(at + shape.dictionary(), 1), at == 0 ? 0 : 1, moments[0]);
                workspace.multiplyEntries(1, loadings, loadings, 1, moments[1]);
            }
            for (int moment = 0; moment < 2; moment++) {
                workspace.download(moments[moment], buffer);
                summaries.get(moment).add(buffer);
            }
        }
        return summaries.stream().map(StreamingSummary::result).toArray(Estimates[]::new);
    }

    /** The points, one after another. */
    public double[] points() {
        return points.clone();
    }

    /** The mean of a series, counted from 0, at each point. */
    public Estimates mean(int series) {
        return part(means, series);
    }

    /** Its variance, noise included. */
    public Estimates variance(int series) {
        return part(variances, series);
    }

    private int size() {
        return means.size() / posterior.shape().series();
    }

    private Estimates part(Estimates all, int series) {
        return Estimates.of(size(), point -> all.get(series * size() + point));
    }

    /** The tables {@code mean} and {@code variance}. */
    public List<Table> tables() {
        return List.of(table("mean", means), table("variance", variances));
    }

    private Table table(String name, Estimates values) {
        int dimension = points.length / size();
        return posterior
                .label(
                        Table.named(name, values.size())
                                .text("id", row -> posterior.data().ids().get(row / size())),
                        (row, k) -> points[row % size() * dimension + k])
                .estimates(values::get);
    }

    void save(FitState state) {
        state.put("means", means).put("variances", variances);
    }

    static Moments restore(FitState state, Posterior posterior) {
        return new Moments(
                posterior, posterior.data().points(), state.estimates("means"), state.estimates("variances"));
    }
}
