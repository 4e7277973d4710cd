package org.curvewise.covreg.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.FitState;
import org.curvewise.covreg.internal.prior.MeanModel;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.fitting.Standardisation;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.mcmc.StreamingSummary;

/**
 * Posterior summaries of each series' mean and variance at some points, in the user's units. Both go series by series,
 * in the user's order.
 */
public record MomentEstimates(Estimates means, Estimates variances) {
    private static final int VALUES_PER_TASK = 6000;

    /** Summarises the draws at the points, which are given one after another. */
    public static MomentEstimates of(Engine engine, CovregPosterior posterior, double[] points) {
        ParameterLayout layout = posterior.layout();
        Backend backend = engine.backend(
                new Workload(layout.dictionary(), posterior.data().rows()));
        double[][] basis;
        try (Workspace workspace = backend.open()) {
            basis = posterior.basis(workspace, points);
        }
        int width = Math.max(16, Math.min(256, VALUES_PER_TASK / layout.series()));
        Estimates[][] parts = new Estimates[(basis.length + width - 1) / width][];
        engine.workers().forEach(parts.length, part -> {
            try (Workspace workspace = backend.open()) {
                parts[part] = summarise(
                        workspace,
                        posterior,
                        Arrays.copyOfRange(basis, part * width, Math.min(basis.length, (part + 1) * width)));
            }
        });
        IntFunction<Estimates> collect = moment -> Estimates.of(layout.series() * basis.length, at -> {
            int j = posterior.places()[at / basis.length];
            Estimates part = parts[at % basis.length / width][moment];
            Estimate standard = part.get(j * (part.size() / layout.series()) + at % basis.length % width);
            Standardisation units = posterior.units().get(j);
            return standard.rescale(moment == 0 ? units.centre() : 0, Math.pow(units.sd(), moment + 1));
        });
        return new MomentEstimates(collect.apply(0), collect.apply(1));
    }

    /** The standardised means and variances at a few points. Equations 3 and 27 of docs/methods/covreg.md. */
    private static Estimates[] summarise(Workspace workspace, CovregPosterior posterior, double[][] basis) {
        ParameterLayout layout = posterior.layout();
        KeptDraws draws = posterior.draws();
        int width = basis.length;
        Batch functionsAt = workspace.matrix(
                layout.rank(),
                width,
                IntStream.range(0, layout.rank() * width)
                        .mapToDouble(i -> basis[i % width][i / width])
                        .toArray());
        Batch leftOut = workspace.matrix(
                1,
                width,
                Arrays.stream(basis).mapToDouble(row -> row[layout.rank()]).toArray());
        Batch weights = workspace.matrix(layout.functions(), layout.rank());
        Batch normals = workspace.matrix(layout.functions(), 1);
        Batch dictionary = workspace.matrix(layout.dictionary(), layout.series());
        Batch noise = workspace.matrix(layout.series(), 1);
        Batch ones = workspace.constant(1, width, 1);
        Batch functions = workspace.matrix(layout.functions(), width);
        Batch loadings = workspace.matrix(layout.series(), width);
        Batch[] moments = {workspace.matrix(layout.series(), width), workspace.matrix(layout.series(), width)};
        ObjIntConsumer<Batch> addMean = meanAt(workspace, posterior, basis, dictionary);
        double[] buffer = new double[layout.series() * width];
        List<StreamingSummary> summaries = Stream.generate(
                        () -> new StreamingSummary(buffer.length, draws.count(), posterior.level()))
                .limit(2)
                .toList();
        for (int draw = 0; draw < draws.count(); draw++) {
            Workers.checkInterrupt();
            workspace.upload(draws.get(draw, 0, layout.weights()), weights);
            workspace.upload(draws.get(draw, layout.weights(), layout.noiseStart() - layout.weights()), dictionary);
            workspace.upload(draws.get(draw, layout.noiseStart(), layout.series()), noise);
            workspace.upload(posterior.leftOutNormals(draw), normals);
            workspace.product(normals, leftOut, functions);
            workspace.product(1, weights, functionsAt, 1, functions);
            workspace.product(noise, ones, moments[1]);
            for (int at = 0; at < layout.functions(); at += layout.dictionary() + 1) {
                workspace.product(dictionary.t(), functions.rowRange(at, layout.dictionary()), loadings);
                workspace.multiplyEntries(
                        1, loadings, functions.rowRange(at + layout.dictionary(), 1), at == 0 ? 0 : 1, moments[0]);
                workspace.multiplyEntries(1, loadings, loadings, 1, moments[1]);
            }
            addMean.accept(moments[0], draw);
            for (int moment = 0; moment < 2; moment++) {
                workspace.download(moments[moment], buffer);
                summaries.get(moment).add(buffer);
            }
        }
        return summaries.stream().map(StreamingSummary::result).toArray(Estimates[]::new);
    }

    /** What adds a draw's mean of its own, if it has one, to a matrix with a row for each series. */
    private static ObjIntConsumer<Batch> meanAt(
            Workspace workspace, CovregPosterior posterior, double[][] basis, Batch dictionary) {
        MeanModel mean = posterior.mean();
        if (mean == null) {
            return (means, draw) -> {};
        }
        int from = posterior.layout().rank() + 1;
        int height = mean.width() + 1;
        Batch rows = workspace.matrix(
                height,
                basis.length,
                IntStream.range(0, height * basis.length)
                        .mapToDouble(i -> basis[i % basis.length][from + i / basis.length])
                        .toArray());
        Batch patterns = mean.isInDictionary()
                ? dictionary
                : workspace.matrix(mean.count(), posterior.layout().series(), mean.patterns());
        Batch coefficients = workspace.matrix(mean.count(), height);
        Batch functions = workspace.matrix(mean.count(), basis.length);
        return (means, draw) -> {
            workspace.upload(posterior.meanCoefficients(draw, mean), coefficients);
            workspace.product(coefficients, rows, functions);
            workspace.product(1, patterns.t(), functions, 1, means);
        };
    }

    /** Adds these to a fit's state. */
    public void save(FitState state) {
        state.put("means", means).put("variances", variances);
    }

    /** The estimates of a saved fit, which are at the data's distinct points. */
    public static MomentEstimates restore(FitState state) {
        return new MomentEstimates(state.estimates("means"), state.estimates("variances"));
    }
}
