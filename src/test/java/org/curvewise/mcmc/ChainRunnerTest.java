package org.curvewise.mcmc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Parameter;
import org.curvewise.Progress;
import org.curvewise.Sampling;
import org.curvewise.Table;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.linalg.Workers;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class ChainRunnerTest {
    private static final Sampling UNTIL_CONVERGED = new Sampling(1, 4, OptionalInt.empty(), OptionalInt.empty());

    private static Sampling fixed(int draws) {
        return new Sampling(1, 4, OptionalInt.of(0), OptionalInt.of(draws));
    }

    private static Run run(Sampler sampler, Sampling sampling, int threads, Progress progress) {
        try (Workers workers = new Workers(threads)) {
            return ChainRunner.run(sampler, sampling, workers, progress);
        }
    }

    private static Run run(Sampler sampler, Sampling sampling) {
        return run(sampler, sampling, 2, Progress.NONE);
    }

    private static double[][] chainsOfX(Trace trace) {
        Table table = trace.table();
        Table.NumberColumn x = (Table.NumberColumn) table.columns().get(3);
        double[][] chains = new double[4][table.rows() / 4];
        for (int row = 0; row < table.rows(); row++) {
            chains[label(table, 0, row) - 1][label(table, 1, row) - 1] =
                    x.cells().applyAsDouble(row);
        }
        return chains;
    }

    private static int label(Table table, int column, int row) {
        return Integer.parseInt(
                ((Table.TextColumn) table.columns().get(column)).cells().apply(row));
    }

    @ParameterizedTest
    @CsvSource({"100, 80, true", "2000, 4, false"})
    void divergencesAfterWarmUpAreCounted(int every, long count, boolean warned) {
        Autoregression sampler = new Autoregression(0);
        sampler.divergeEvery = every;
        Run run = run(sampler, new Sampling(1, 4, OptionalInt.of(50), OptionalInt.of(2000)));
        assertEquals(count, run.divergences());
        assertEquals(
                warned ? List.of(WarningCode.DIVERGENCES) : List.of(),
                run.warnings().stream().map(Warning::code).toList());
    }

    @Test
    void growsUntilConverged() {
        Autoregression sampler = new Autoregression(0.9);
        TreeSet<Long> totals = new TreeSet<>();
        long[] last = new long[1];
        Run run = run(sampler, UNTIL_CONVERGED, 3, (stage, done, total) -> {
            if (stage.equals("sampling")) {
                assertTrue(last[0] <= done && done <= total);
                last[0] = done;
                totals.add(total);
            }
        });
        assertTrue(run.convergence().converged());
        assertTrue(run.convergence().maxRhat() < 1.01 && run.convergence().minEss() >= 400);
        assertEquals(List.of(), run.warnings());
        assertEquals(4L * run.convergence().draws(), last[0]);
        List<Long> checks = new ArrayList<>(totals);
        assertEquals(List.of(1000L, 2000L), checks.subList(0, 2));
        for (int i = 1; i < checks.size(); i++) {
            assertTrue(checks.get(i) >= 1.25 * checks.get(i - 1) && checks.get(i) <= 2 * checks.get(i - 1));
        }
        assertEquals(0, run.trace().parameter("x", 0.95).estimate().mean(), 0.2);
        assertEquals(1, run.trace().parameter("x", 0.95).estimate().sd(), 0.1);
        assertEquals(Double.NaN, run.trace().parameter("fixed", 0.95).rhat());
        assertEquals(200, sampler.warmups.get());
        assertEquals(0, sampler.open.get());
    }

    @Test
    void resultsDoNotDependOnThreads() {
        Run alone = run(new Autoregression(0.99), UNTIL_CONVERGED, 1, Progress.NONE);
        for (int threads : new int[] {2, 3, 8}) {
            Run shared = run(new Autoregression(0.99), UNTIL_CONVERGED, threads, Progress.NONE);
            assertEquals(alone.convergence(), shared.convergence());
            assertArrayEquals(chainsOfX(alone.trace()), chainsOfX(shared.trace()));
            assertArrayEquals(alone.block(0), shared.block(0));
        }
    }

    @Test
    void eachChainHasItsOwnStream() {
        double[][] chains = chainsOfX(run(new Autoregression(1), fixed(2)).trace());
        for (int chain = 0; chain < 4; chain++) {
            assertEquals(Randoms.stream(1, chain).normal(), chains[chain][0]);
        }
    }

    @Test
    void givesUpAtTheCapWithABoundedTrace() {
        Autoregression sampler = new Autoregression(0.9999);
        sampler.maxDraws = 9001;
        Run run = run(sampler, UNTIL_CONVERGED);
        assertFalse(run.convergence().converged());
        assertEquals(9001, run.convergence().draws());
        assertEquals(WarningCode.NOT_CONVERGED, run.warnings().get(0).code());
        String warning = run.warnings().get(0).text();
        assertTrue(warning.startsWith("1 of 2") && warning.contains("most on x") && warning.contains("draws()"));
        double[][] chains = chainsOfX(run.trace());
        assertEquals(2250, chains[0].length);
        assertEquals(Diagnostics.of(chains).rhat(), run.convergence().maxRhat());
        assertEquals(Diagnostics.of(chains).ess(), run.convergence().minEss());
        double[] everyDraw = chainsOfX(run(sampler, new Sampling(1, 4, OptionalInt.empty(), OptionalInt.of(9001)))
                .trace())[0];
        assertArrayEquals(
                IntStream.range(0, 2250).mapToDouble(i -> everyDraw[4 * i + 3]).toArray(), chains[0]);
    }

    @Test
    void blocksAreEvenlyThinnedWithinCapacity() {
        for (int draws : new int[] {51, 250, 407, 408, 3000}) {
            Autoregression sampler = new Autoregression(1);
            sampler.maxDraws = draws;
            Run run = run(sampler, UNTIL_CONVERGED);
            for (int block = 0; block < 3; block++) {
                int capacity = sampler.blocks().get(block).capacity();
                assertTrue(run.block(block).length <= capacity && 2 * run.block(block).length >= capacity);
            }
            double[][] rows = run.block(0);
            for (int row = 0; row < rows.length; row++) {
                assertEquals(rows[0][0] * (row % (rows.length / 4) + 1), rows[row][0]);
            }
        }
    }

    @Test
    void asksOnlyForDrawsThatAreKept() {
        Autoregression sampler = new Autoregression(0);
        Run run = run(sampler, fixed(100_002));
        assertEquals(4 * 50_001, run.trace().table().rows());
        assertEquals(4 * 50_001, sampler.monitors.get());
        assertEquals(run.block(0).length + run.block(1).length + run.block(2).length, sampler.records.get());
    }

    @Test
    void tooFewDrawsAreNotConverged() {
        Run run = run(new Autoregression(0), fixed(2));
        assertFalse(run.convergence().converged());
        assertEquals(Double.NaN, run.convergence().maxRhat());
        assertTrue(run.warnings().get(0).code() == WarningCode.NOT_CONVERGED);
    }

    @Test
    void constantsAndDiscreteQuantitiesConverge() {
        Autoregression sampler = new Autoregression(0);
        sampler.reported = x -> 1;
        assertTrue(run(sampler, UNTIL_CONVERGED).convergence().converged());
        sampler.reported = x -> x > 0.5 ? 1 : 0;
        Run discrete = run(sampler, UNTIL_CONVERGED);
        assertTrue(discrete.convergence().converged() && discrete.convergence().minEss() >= 400);
    }

    @Test
    void failuresCloseEveryChain() {
        Autoregression sampler = new Autoregression(0);
        sampler.reported = x -> x > 2 ? Double.NaN : x;
        Exception failure = assertThrows(IllegalStateException.class, () -> run(sampler, UNTIL_CONVERGED));
        assertTrue(failure.getMessage().contains("NaN for x"));
        assertEquals(0, sampler.open.get());
        sampler.maxChains = 2;
        assertThrows(IllegalStateException.class, () -> run(sampler, UNTIL_CONVERGED));
        assertEquals(0, sampler.open.get());
    }

    @Test
    void interruptionCancelsAnEndlessRun() {
        Autoregression sampler = new Autoregression(0);
        Thread caller = Thread.currentThread();
        sampler.reported = x -> {
            caller.interrupt();
            return x;
        };
        assertThrows(CancellationException.class, () -> run(sampler, fixed(Integer.MAX_VALUE), 4, Progress.NONE));
        assertTrue(Thread.interrupted());
        assertEquals(0, sampler.open.get());
    }

    @Test
    void traceSurvivesSaving() {
        Trace trace = run(new Autoregression(0.5), fixed(33)).trace();
        FitState state = new FitState();
        trace.save(state);
        Trace restored = Trace.restore(state);
        Parameter parameter = trace.parameter("x", 0.8);
        assertEquals(parameter, restored.parameter("x", 0.8));
        assertArrayEquals(chainsOfX(trace), chainsOfX(restored));
        assertEquals(
                Arrays.asList(".chain", ".iteration", "fixed", "x"),
                restored.table().columns().stream().map(Table.Column::name).toList());
        assertThrows(InputException.class, () -> trace.parameter("y", 0.8));
        state.ints("trace.shape")[1]++;
        assertThrows(InputException.class, () -> Trace.restore(state));
    }
}
