package org.curvewise.covreg;

import java.util.stream.IntStream;
import org.curvewise.gp.Normals;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * One chain's likelihood, with the factors η and the missing values integrated out.
 *
 * <p>Row i enters only through G = ΘᵀWΘ and h = ΘᵀWy, where W holds the noise precisions of its observed series. They
 * say that G⁻¹h is the signal ξη plus an error of covariance G⁻¹. No matrix of the order of the series is needed.
 */
final class Likelihood {
    /** Added to G, which is singular when few series are observed. It is a prior SD of 10,000 on each signal. */
    private static final double RIDGE = 1e-8;

    private final Workspace workspace;
    private final Design design;
    private final int order;
    private final Batch dictionary;
    private final Batch precisions;
    private final Batch outer;
    private final Batch weightedOuter;
    private final Batch weighted;
    private final Batch systems;
    private final Batch gram;
    private final Batch pulls;
    private final Batch ridge;
    private final Batch unit;
    private final Batch zeros;
    private final Batch jolts;
    private final Batch evidence;
    private final Batch functions;
    private final Batch scores;
    private final Batch slopes;
    private final Batch terms;
    private final Batch ones;
    private final Batch total;
    private final Batch eachFactor;
    private final Batch factorMeans;
    private final Batch factorPulls;
    private final Batch factorJolts;
    private final double[] fetched = new double[1];
    private double constant;

    Likelihood(Workspace workspace, Design design) {
        this.workspace = workspace;
        this.design = design;
        Shape shape = design.shape;
        order = shape.dictionary();
        int square = order * order;
        dictionary = workspace.matrix(order, shape.series());
        precisions = workspace.matrix(1, shape.series());
        outer = workspace.matrix(square, shape.series());
        weightedOuter = workspace.matrix(square, shape.series());
        weighted = workspace.matrix(order, shape.series());
        systems = workspace.matrix(square + order, design.rows);
        gram = systems.rowRange(0, square);
        pulls = systems.rowRange(square, order);
        ridge = workspace.matrix(
                square,
                1,
                IntStream.range(0, square)
                        .mapToDouble(i -> i % (order + 1) == 0 ? RIDGE : 0)
                        .toArray());
        unit = workspace.constant(1, design.rows, 1);
        zeros = workspace.matrix(order, design.rows);
        jolts = workspace.matrix(order, design.rows);
        evidence = workspace.matrix(square + order + 1, design.rows);
        functions = workspace.matrix(shape.functions(), design.rows);
        scores = workspace.matrix(shape.functions() + 1, design.rows);
        slopes = scores.rowRange(0, shape.functions());
        terms = scores.rowRange(shape.functions(), 1);
        ones = unit.t();
        total = workspace.matrix(1, 1);
        eachFactor = functions.regroup(order + 1);
        factorMeans = eachFactor.rowRange(order, 1);
        factorPulls = slopes.regroup(order + 1).rowRange(order, 1);
        factorJolts = workspace.allocate(shape.factors(), 1, design.rows);
    }

    /** Sets Θ. The noise must be set after it. */
    void setDictionary(double[] loadings) {
        workspace.upload(loadings, dictionary);
        design.outer(workspace, dictionary, outer, weightedOuter);
    }

    /** Sets the precision of each series' noise. */
    void setNoise(double[] noisePrecisions) {
        workspace.upload(noisePrecisions, precisions);
        workspace.multiplyEntries(1, outer, precisions, 0, weightedOuter);
        workspace.multiplyEntries(1, dictionary, precisions, 0, weighted);
        workspace.product(ridge, unit, gram);
        workspace.product(1, weightedOuter, design.seen, 1, gram);
        workspace.product(weighted, design.values, pulls);
        workspace.solveColumns(systems, zeros, evidence);
        constant = 0;
        for (int j = 0; j < noisePrecisions.length; j++) {
            constant += (design.counts[j] * Math.log(noisePrecisions[j]) - design.squares[j] * noisePrecisions[j]) / 2;
        }
    }

    /** Sets the weights of ξ and ψ. */
    void setWeights(Batch weights) {
        workspace.product(weights, design.basisByFunction, functions);
    }

    /** Works out the log likelihood and its gradient, for the two methods below. */
    void score() {
        workspace.scoreColumns(order, functions, evidence, scores);
    }

    /** The log likelihood, up to a constant. */
    double value() {
        workspace.product(terms, ones, total);
        workspace.download(total, fetched);
        return fetched[0] + constant;
    }

    /** Writes its gradient with respect to the weights. */
    void gradient(Batch out) {
        workspace.product(slopes, design.basis, out);
    }

    /**
     * Draws each row's signal ξη, and spoils all that was set. The posterior mean of η is ψ plus the slope with respect
     * to ψ, and it becomes a draw when ψ and the evidence are each jolted by their own errors.
     */
    void drawSignals(Normals normals, Batch signals) {
        normals.fill(jolts);
        workspace.solveColumns(systems, jolts, evidence);
        normals.fill(factorJolts);
        workspace.add(1, factorJolts, factorMeans);
        score();
        workspace.combine(1, factorMeans, 1, factorPulls, factorJolts);
        workspace.multiplyEntries(1, eachFactor, factorJolts, 0, eachFactor);
        workspace.product(design.overFactors, functions, signals);
    }

    /** Θ, as last set. */
    Batch dictionary() {
        return dictionary;
    }

    /** The outer products of its columns. */
    Batch outer() {
        return outer;
    }
}
