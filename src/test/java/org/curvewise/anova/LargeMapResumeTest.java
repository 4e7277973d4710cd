package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.curvewise.Checkpoints;
import org.curvewise.FitState;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.testing.Tables;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A fit under Vecchia's approximation goes on from any step of its search for the covariances. */
class LargeMapResumeTest {
    /** Keeps every checkpoint, which is due at every chance. */
    private record Journal(Optional<FitState> load, List<FitState> saved) implements Checkpoints {
        @Override
        public boolean isDue() {
            return true;
        }

        @Override
        public void save(FitState state) {
            saved.add(state);
        }

        long ofSearch() {
            return saved.stream().filter(state -> !state.has("next_check")).count();
        }
    }

    /** Maps with holes, and an outlier that calls for a second search. */
    private static Experiment maps(int count) {
        Random random = new Random(1);
        Surfaces.Builder maps = Surfaces.builder();
        for (int i = 0; i < 100 * count; i++) {
            double value = Math.sin(i % 10 / 3.0) + 0.1 * random.nextGaussian() + (i == 44 ? 4 : 0);
            maps.add("m" + i / 100, i % 10, i / 10 % 10, i % 13 == 0 ? Double.NaN : value);
        }
        return Experiment.of(maps.build(), Traits.builder().build());
    }

    private static AnovaFit fit(Experiment data, Journal journal) {
        return Anova.builder()
                .model("1")
                .path(AnovaPath.VECCHIA)
                .chains(1)
                .draws(8)
                .checkpoints(journal)
                .build()
                .fit(data);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void withoutRepeatingAStepOrChangingAResult(int count) {
        Experiment data = maps(count);
        Journal whole = new Journal(Optional.empty(), new ArrayList<>());
        AnovaFit unbroken = fit(data, whole);
        assertEquals(1, unbroken.summary().data().get("outliers"));
        assertTrue(whole.ofSearch() > 6);
        for (int done = 1; done <= whole.ofSearch(); done += 3) {
            Journal rest = new Journal(Optional.of(whole.saved.get(done - 1)), new ArrayList<>());
            Tables.assertAlike(unbroken.tables(), fit(data, rest).tables(), 0);
            assertTrue(rest.ofSearch() <= whole.ofSearch() - done + 1, done + " steps were done");
        }
    }
}
