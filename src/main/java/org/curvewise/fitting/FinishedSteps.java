package org.curvewise.fitting;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.curvewise.Checkpoints;
import org.curvewise.FitState;

/**
 * The finished steps of a fit, outside any sampler. Its checkpoints hold them, beside any chains. It is safe to share
 * between threads.
 */
public final class FinishedSteps {
    private static final String PREFIX = "step.";

    private final Checkpoints checkpoints;
    private final Map<String, double[]> steps = new LinkedHashMap<>();

    /** The rest of the checkpoint that was loaded, until a sampler has taken it. */
    private FitState chains = new FitState();

    public FinishedSteps(Checkpoints checkpoints) {
        this.checkpoints = checkpoints;
        checkpoints
                .load()
                .ifPresent(saved -> saved.entries().forEach((name, array) -> {
                    if (name.startsWith(PREFIX)) {
                        steps.put(name.substring(PREFIX.length()), saved.doubles(name));
                    } else {
                        chains.put(name, array);
                    }
                }));
    }

    /** The result of a step: from the checkpoint if it is there, and otherwise from doing it. */
    public double[] recall(String name, Supplier<double[]> step) {
        return find(name).orElseGet(() -> keep(name, step.get()));
    }

    /** The result of a step, if it is finished. */
    public synchronized Optional<double[]> find(String name) {
        return Optional.ofNullable(steps.get(name));
    }

    /** Keeps the result of a step, in place of any under that name, and returns it. Nobody may change it. */
    public synchronized double[] keep(String name, double[] result) {
        steps.put(name, result);
        if (checkpoints.isDue()) {
            checkpoints.save(with(chains));
        }
        return result;
    }

    private synchronized FitState with(FitState others) {
        FitState all = others.copy();
        steps.forEach((name, result) -> all.put(PREFIX + name, result));
        return all;
    }

    /** The checkpoints of a sampler, which keep these steps too. */
    Checkpoints beside() {
        return new Checkpoints() {
            @Override
            public Optional<FitState> load() {
                FitState loaded = chains;
                chains = new FitState();
                return Optional.of(loaded).filter(state -> !state.entries().isEmpty());
            }

            @Override
            public boolean isDue() {
                return checkpoints.isDue();
            }

            @Override
            public void save(FitState state) {
                checkpoints.save(with(state));
            }
        };
    }
}
