package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.curvewise.Family;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.anova.internal.prior.Spreads;
import org.curvewise.linalg.Workspace;

/**
 * Gives the error and each random term a spread in each cell, from draws of a rough fit. Unlike residuals, drawn
 * functions have their whole variance, however much of it the other terms could take.
 */
final class SpreadSearch {
    /** The squares are averaged over so many draws. */
    static final int DRAWS = 10;

    private final PreparedModel.Frame frame;

    /** The cells of each source's units, for the sources that have several. */
    private final Map<Integer, TermWeights.Levels> cells = new TreeMap<>();

    /** A family's noise is the same in every cell, so its error has no spreads. */
    SpreadSearch(PreparedModel.Frame frame, Family family) {
        this.frame = frame;
        DesignMatrix design = frame.design();
        IntStream.concat(
                        Arrays.stream(design.randomTerms()),
                        IntStream.of(design.terms().size()).filter(error -> family == Family.GAUSSIAN))
                .forEach(source -> cells.put(source, design.cellsOfUnits(source).weights()));
        cells.values().removeIf(own -> own.size() < 2);
    }

    boolean hasCells() {
        return !cells.isEmpty();
    }

    /**
     * A state with the spreads that some draws from it show. Its random terms' functions are divided by the new ones.
     */
    StartingState respread(Workspace workspace, StartingState state, List<StartingState> draws) {
        List<SourcePrior> priors = new ArrayList<>(state.priors());
        List<double[]> functions = new ArrayList<>(state.functions());
        cells.forEach((source, own) -> {
            SourcePrior before = priors.get(source);
            double[] squares = new double[own.rows()];
            for (StartingState draw : draws) {
                double[] more = source < functions.size() ? ofLevels(draw, source) : ofErrors(workspace, draw);
                Arrays.setAll(squares, unit -> squares[unit] + more[unit] * Math.pow(before.spread(unit), 2));
            }
            SourcePrior after = before.withSpreads(Spreads.of(squares, own));
            priors.set(source, after);
            if (source < functions.size()) {
                double[] divided = functions.get(source).clone();
                int knots = divided.length / own.rows();
                Arrays.setAll(divided, at -> divided[at] * before.spread(at / knots) / after.spread(at / knots));
                functions.set(source, divided);
            }
        });
        return new StartingState(state.data(), priors, state.modes(), functions);
    }

    private double[] ofErrors(Workspace workspace, StartingState draw) {
        double[] sds = draw.errorSds();
        return draw
                .residuals(workspace, frame, draw.completed(workspace, frame).data(), term -> true)
                .map((point, error) -> Math.pow(error / sds[point], 2))
                .curves()
                .stream()
                .mapToDouble(curve -> Arrays.stream(curve.values()).average().orElse(Double.NaN))
                .toArray();
    }

    private static double[] ofLevels(StartingState draw, int term) {
        double[] sizes = draw.priors().get(term).variation().sizes();
        double[] functions = draw.functions().get(term);
        double[] squares = new double[functions.length / sizes.length];
        for (int at = 0; at < functions.length; at++) {
            squares[at / sizes.length] += Math.pow(functions[at] / sizes[at % sizes.length], 2);
        }
        return squares;
    }

    /** The largest change in the logarithm of a spread. */
    double change(StartingState before, StartingState after) {
        return cells.entrySet().stream()
                .flatMapToDouble(own -> IntStream.range(0, own.getValue().rows())
                        .mapToDouble(unit -> after.priors().get(own.getKey()).spread(unit)
                                / before.priors().get(own.getKey()).spread(unit)))
                .map(ratio -> Math.abs(Math.log(ratio)))
                .max()
                .orElse(0);
    }
}
