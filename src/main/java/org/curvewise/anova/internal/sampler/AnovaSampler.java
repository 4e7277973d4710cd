package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.Component;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Chain;
import org.curvewise.mcmc.MonitoredQuantities;
import org.curvewise.mcmc.Sampler;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;

/**
 * The posterior, for the chain runner. Its blocks are the draws that {@link DrawLayout} describes, those of each term
 * that is kept apart, and last the values at the gaps, if there are any.
 */
public final class AnovaSampler implements Sampler {
    private static final int MOST_DRAWS = 4000;

    /** Thinning keeps over half a block's capacity, so this keeps the thousand draws that a band needs. */
    private static final int ENOUGH_DRAWS = 2000;

    private static final int FEWEST_DRAWS = 128;

    /** The values that all draws may have, of the fixed terms that are kept apart, and of the random ones. */
    private static final int FIXED_ROOM = 32_000_000;

    private static final int RANDOM_ROOM = 8_000_000;

    private final FitInProgress inProgress;
    private final Backend backend;
    private final PreparedModel model;
    private final StartingState start;
    private final DrawLayout layout;
    private final MonitoredQuantities<AnovaMonitor.Reading> quantities;

    public AnovaSampler(FitInProgress inProgress, Backend backend, PreparedModel model, StartingState start) {
        this.inProgress = inProgress;
        this.backend = backend;
        this.model = model;
        this.start = start;
        layout = DrawLayout.of(model.design().terms(), model.covariances().size());
        quantities = new AnovaMonitor(
                        model.data(),
                        model.design(),
                        layout.points(),
                        source -> start.modes().get(source).mode())
                .quantities();
    }

    /** The names of the variances, ranges and slopes. */
    public List<String> parameters() {
        return quantities.parameters();
    }

    public DrawLayout layout() {
        return layout;
    }

    @Override
    public List<String> monitored() {
        return quantities.names();
    }

    @Override
    public List<Block> blocks() {
        return blocks(layout, model.data().gaps());
    }

    /** The blocks of a fit with so many gaps. */
    public static List<Block> blocks(DrawLayout layout, int gaps) {
        List<Block> blocks = new ArrayList<>();
        blocks.add(new Block(
                layout.size(),
                Math.max(ENOUGH_DRAWS, Block.within(layout.size(), MOST_DRAWS).capacity())));
        for (int term : layout.apart()) {
            boolean random = layout.terms().get(term).isRandom();
            long alike = layout.apart().stream()
                    .filter(other -> layout.terms().get(other).isRandom() == random)
                    .mapToLong(layout::wholeSize)
                    .sum();
            long capacity = Math.min(ENOUGH_DRAWS, (random ? RANDOM_ROOM : FIXED_ROOM) / alike);
            blocks.add(new Block(layout.wholeSize(term), (int) Math.max(FEWEST_DRAWS, capacity)));
        }
        if (gaps > 0) {
            blocks.add(Block.within(gaps, MOST_DRAWS));
        }
        return blocks;
    }

    @Override
    public int defaultWarmup() {
        return layout.points() > 200 || !start.learnt().isEmpty() ? 100 : layout.points() > 50 ? 150 : 300;
    }

    @Override
    public int maxDraws() {
        return 1000 * (int) Math.max(5, Math.min(100, 4e7 / Math.pow(layout.points(), 3)));
    }

    @Override
    public Chain start(Randoms random) {
        return Chain.in(backend, workspace -> new AnovaChain(workspace, random));
    }

    private final class AnovaChain implements Chain {
        private final Workspace workspace;
        private final Sweep sweep;
        private final AnovaMonitor.Reading reading;

        /** Whether the reading is that of the present state. */
        private boolean isRead;

        AnovaChain(Workspace workspace, Randoms random) {
            this.workspace = workspace;
            sweep = new Sweep(workspace, model, start.modes(), random);
            sweep.startFrom(start.functions());
            sweep.disperse();
            reading = new AnovaMonitor.Reading(
                    sweep::stationary,
                    start.functions().stream().map(double[]::clone).toList(),
                    new double[layout.points()],
                    new double[model.data().gaps()]);
        }

        @Override
        public void advance(boolean warmingUp) {
            sweep.advance(warmingUp);
            isRead = false;
        }

        private void read() {
            if (isRead) {
                return;
            }
            for (int term = 0; term < layout.terms().size(); term++) {
                workspace.downloadLater(
                        sweep.functions().get(term), reading.functions().get(term));
            }
            sweep.likelihood().errorSquares(reading.errorSquares());
            if (reading.imputed().length > 0) {
                sweep.likelihood().imputed(sweep.functions(), reading.imputed());
            }
            workspace.collect();
            for (int term = 0; term < layout.terms().size(); term++) {
                start.priors().get(term).spreadOut(reading.functions().get(term));
            }
            isRead = true;
        }

        @Override
        public void monitor(double[] values) {
            read();
            quantities.read(reading, values);
        }

        @Override
        public void record(int block, double[] values) {
            read();
            if (block > layout.apart().size()) {
                Arrays.setAll(values, gap -> model.data().kept(reading.imputed()[gap]));
            } else if (block > 0) {
                int term = layout.apart().get(block - 1);
                double[] functions = reading.functions().get(term);
                recordParameters(term, values, 0);
                System.arraycopy(functions, 0, values, DrawLayout.PARAMETERS, functions.length);
            } else {
                for (int term = 0; term < layout.terms().size(); term++) {
                    recordParameters(term, values, layout.start(term));
                    layout.put(term, reading.functions().get(term), values);
                }
                System.arraycopy(reading.errorSquares(), 0, values, layout.error(), layout.points());
            }
        }

        private void recordParameters(int term, double[] values, int at) {
            List<Component> components = sweep.stationary(term).byRange();
            for (int k = 0; k < DrawLayout.PARAMETERS / 2; k++) {
                boolean used = k < components.size();
                values[at + 2 * k] =
                        Math.log(used ? components.get(k).variance().value() : Double.MIN_NORMAL);
                values[at + 2 * k + 1] = Math.log(
                        used ? components.get(k).range().value() : model.prior().extent());
            }
        }

        @Override
        public void transfer(Snapshot snapshot) {
            sweep.transfer(snapshot);
        }

        @Override
        public void close() {
            inProgress.close(workspace);
        }
    }
}
