package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.anova.internal.data.Overlaps;
import org.curvewise.anova.internal.data.PointTrade;
import org.curvewise.anova.internal.data.PointWeights;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.data.Weights;
import org.curvewise.anova.internal.prior.ScaledDesign;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/**
 * Changes one function, and takes the change back from the terms that can stand in for it. A covariate that differs
 * between groups, or between subjects, would otherwise move only as far as it varies within them.
 */
final class TradeSteps {
    private final List<Trade> trades = new ArrayList<>();
    private final int points;

    /** The weights of what each trade leaves in the residuals, in the order of their numbers. */
    private final List<Weights> remainders = new ArrayList<>();

    /**
     * What one other term gives up.
     *
     * @param weights m, q x 1, or with a column for each knot
     * @param squares mᵀm, if it is one column
     * @param sums the regression on the change, if it is not
     */
    private record Load(
            int term,
            Batch weights,
            double squares,
            @Nullable PointwiseSums sums) {}

    /** A trade, with the number of its remainder in the likelihood, or −1 if it has none. */
    private record Trade(int term, int function, List<Load> loads, int remainder) {}

    /** The remainders are numbered in order, after the terms. */
    TradeSteps(Workspace workspace, Overlaps overlaps, ScaledDesign design, int points) {
        this.points = points;
        int terms = design.design().terms().size();
        for (Overlaps.Trade trade : overlaps.trades()) {
            List<Load> loads = new ArrayList<>();
            trade.loads().forEach((term, plain) -> {
                double[] load = design.loads(term, plain);
                loads.add(new Load(term, workspace.matrix(load.length, 1, load), StatUtils.sumSq(load), null));
            });
            boolean remains = trade.remainder().length > 0;
            trades.add(new Trade(trade.term(), trade.function(), loads, remains ? terms + remainders.size() : -1));
            if (remains) {
                remainders.add(new TermWeights.Columns(List.of(trade.remainder())));
            }
        }
        for (PointTrade trade : overlaps.pointTrades()) {
            List<Load> loads = new ArrayList<>();
            trade.loads().forEach((term, plain) -> {
                double[] load = design.loads(term, plain);
                int rows = load.length / points;
                PointWeights weights = new PointWeights(null, 1, (row, slot, point, knot) -> load[row * points + knot]);
                loads.add(new Load(
                        term,
                        workspace.matrix(rows, points, load),
                        0,
                        new PointwiseSums(workspace, weights, rows, points)));
            });
            trades.add(new Trade(trade.term(), trade.function(), loads, terms + remainders.size()));
            remainders.add(trade.remainder());
        }
    }

    List<Weights> remainders() {
        return remainders;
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

        private final Map<Load, PointwiseSums.Adder> sums = new IdentityHashMap<>();

        Steps(Workspace workspace, Normals normals, TermStates states, ResidualLikelihood likelihood) {
            this.workspace = workspace;
            this.states = states;
            this.likelihood = likelihood;
            regression = new TradeRegression(workspace, normals, trades.isEmpty() ? 1 : points);
            change = workspace.matrix(1, points);
            trades.stream().flatMap(trade -> trade.loads().stream()).forEach(load -> {
                if (load.sums() != null) {
                    sums.put(load, load.sums().new Adder(workspace));
                }
            });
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
                Batch rows = states.functions().get(load.term());
                PointwiseSums.Adder own = sums.get(load);
                if (own == null) {
                    regression.addRows(load.weights(), load.squares(), rows, states.factor(load.term()));
                } else {
                    regression.addRows(own, rows, states.factor(load.term()));
                }
            }
            if (trade.remainder() >= 0) {
                likelihood.addEvidence(trade.remainder(), regression);
            }
            if (!regression.draw(change)) {
                return;
            }
            workspace.add(1, change, function);
            for (Load load : trade.loads()) {
                workspace.multiplyEntries(
                        -1, load.weights(), change, 1, states.functions().get(load.term()));
            }
            if (trade.remainder() >= 0) {
                likelihood.addToResiduals(-1, trade.remainder(), change);
            }
        }
    }
}
