package org.curvewise.fitting;

import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.curvewise.Checkpoints;
import org.curvewise.Fit;
import org.curvewise.FitBuilder;
import org.curvewise.Group;
import org.curvewise.InputException;
import org.curvewise.Model;
import org.curvewise.linalg.ConcurrentFits;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workers;
import org.curvewise.random.Randoms;

/** Makes a model of the way to fit one data set. */
public final class Fitter<D, F extends Fit> implements Model<D, F> {
    private final FitBuilder.Settings settings;
    private final BiFunction<FitInProgress, D, F> fitting;

    /** A model with these settings. */
    public Fitter(FitBuilder.Settings settings, BiFunction<FitInProgress, D, F> fitting) {
        this.settings = settings;
        this.fitting = fitting;
    }

    @Override
    public F fit(D data) {
        return FitInProgress.run(settings, job -> fitting.apply(job, data));
    }

    @Override
    public void fitEach(Stream<Group<D>> groups, Consumer<Group.Outcome<F>> sink) {
        Iterator<Group<D>> waiting = groups.iterator();
        AtomicBoolean stopped = new AtomicBoolean();
        ConcurrentFits.run(settings.execution(), engine -> {
            try {
                for (Optional<Group<D>> next = take(waiting);
                        next.isPresent() && !stopped.get();
                        next = take(waiting)) {
                    Workers.checkInterrupt();
                    sink.accept(attempt(next.get(), engine));
                }
            } catch (RuntimeException | Error e) {
                stopped.set(true);
                throw e;
            }
        });
    }

    private Optional<Group<D>> take(Iterator<Group<D>> waiting) {
        synchronized (waiting) {
            return waiting.hasNext() ? Optional.of(waiting.next()) : Optional.empty();
        }
    }

    private Group.Outcome<F> attempt(Group<D> group, Engine engine) {
        long seed = settings.seed();
        for (char letter : (group.key() + '\0').toCharArray()) {
            seed = Randoms.mix(seed, letter);
        }
        try {
            // The seed is cut to what a JSON number holds exactly.
            F fit = fitting.apply(
                    new FitInProgress(
                            new FitBuilder.Settings(
                                    seed >>> 11,
                                    settings.level(),
                                    settings.preset(),
                                    settings.execution(),
                                    Checkpoints.NONE),
                            engine),
                    group.data().get());
            return new Group.Outcome<>(
                    group.key(),
                    Optional.of(fit),
                    String.join("; ", fit.summary().warnings()));
        } catch (OutOfMemoryError e) {
            return new Group.Outcome<>(group.key(), Optional.empty(), FitInProgress.outOfHeap());
        } catch (CancellationException | DeviceException e) {
            throw e;
        } catch (RuntimeException e) {
            return new Group.Outcome<>(
                    group.key(),
                    Optional.empty(),
                    e instanceof InputException || e instanceof ArithmeticException
                            ? String.valueOf(e.getMessage())
                            : "an internal fault: " + e);
        }
    }
}
