package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.curvewise.anova.internal.data.Overlaps;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;

/**
 * Changes one function, and takes the change back from the terms that can stand in for it. A covariate that differs
 * between groups, or between subjects, would otherwise move only as far as it varies within them.
 */
final class TradeSteps {
    private final List<Trade> trades = new ArrayList<>();
    private final int points;

    /**
     * What one other term gives up.
     *
     * @param weights m, q x 1
     * @param squares mᵀm
     */
    private record Load(int term, Batch weights, double squares) {}

    /** A trade, with the number of its remainder in the likelihood, or −1 if it has none. */
    private record Trade(int term, int function, List<Load> loads, int remainder) {}

    /** The remainders are numbered in order, after so many terms. */
    TradeSteps(Workspace workspace, List<Overlaps.Trade> found, int terms, int points) {
        this.points = points;
        int remainder = terms;
        for (Overlaps.Trade trade : found) {
            List<Load> loads = new ArrayList<>();
            trade.loads()
                    .forEach((term, load) -> loads.add(new Load(
                            term,
                            workspace.matrix(load.length, 1, load),
                            Arrays.stream(load).map(value -> value * value).sum())));
            trades.add(
                    new Trade(trade.term(), trade.function(), loads, trade.remainder().length > 0 ? remainder++ : -1));
        }
    }

    /** One chain's steps. */
    final class Steps {
        private final Workspace workspace;
        private final TermStates states;
        private final ResidualLikelihood likelihood;
        private final TradeRegression regression;

        /** δ, 1 x p. */
        private final Batch change;

        /** For each trade, the function that it changes, 1 x p. */
        private final List<Batch> functions;

        Steps(Workspace workspace, Normals normals, TermStates states, ResidualLikelihood likelihood) {
            this.workspace = workspace;
            this.states = states;
            this.likelihood = likelihood;
            regression = new TradeRegression(workspace, normals, trades.isEmpty() ? 1 : points);
            change = workspace.matrix(1, points);
            functions = trades.stream()
                    .map(trade -> states.functions().get(trade.term()).rowRange(trade.function(), 1))
                    .toList();
        }

        void run() {
            for (int i = 0; i < trades.size(); i++) {
                trade(trades.get(i), functions.get(i));
            }
        }

        /** Equations 28 and 29 of docs/methods/anova.md. */
        private void trade(Trade trade, Batch function) {
            regression.start(function, states.factor(trade.term()));
            for (Load load : trade.loads()) {
                regression.addRows(
                        load.weights(),
                        load.squares(),
                        states.functions().get(load.term()),
                        states.factor(load.term()));
            }
            if (trade.remainder() >= 0) {
                likelihood.addEvidence(trade.remainder(), regression);
            }
            if (!regression.draw(change)) {
                return;
            }
            workspace.add(1, change, function);
            for (Load load : trade.loads()) {
                workspace.product(
                        -1, load.weights(), change, 1, states.functions().get(load.term()));
            }
            if (trade.remainder() >= 0) {
                likelihood.addToResiduals(-1, trade.remainder(), change);
            }
        }
    }
}
