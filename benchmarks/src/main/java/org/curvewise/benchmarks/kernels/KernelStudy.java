package org.curvewise.benchmarks.kernels;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.curvewise.InputException;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.Workers;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints a Markdown table with a row per problem. The libraries of a row run back to back, each in its own JVM. */
@Command(name = "kernels", description = "Time the backend's operations beside other libraries.")
public final class KernelStudy implements Callable<Integer> {
    private static final String NO_PEERS = "none";

    @Parameters(arity = "0..1", paramLabel = "REGEX", description = "Only problems whose name has a match.")
    private Pattern filter = Pattern.compile("");

    @Option(names = "--quick", description = "Take shorter, rougher timings.")
    private boolean quick;

    @Option(names = "--backend", description = "cpu-vector (the default), cpu-scalar or cuda.")
    private String backend = "cpu-vector";

    @Option(names = "--threads", description = "Threads for Curvewise (default 1). Peers always get one.")
    private int threads = 1;

    @Option(
            names = "--peers",
            split = ",",
            paramLabel = "PEER",
            defaultValue = "openblas,ojalgo,ejml,commons-math3",
            description = "none, or some of ${DEFAULT-VALUE}.")
    private List<String> peerNames = List.of();

    @Override
    public Integer call() throws RunnerException {
        List<Problem> problems = Problem.all().stream()
                .filter(problem -> filter.matcher(problem.name()).find())
                .toList();
        List<Peer> peers;
        StringBuilder table = new StringBuilder();
        try {
            List<String> names = Problem.all().stream().map(Problem::name).toList();
            InputException.require(!problems.isEmpty(), filter + " matches none of " + names);
            InputException.require(threads >= 1, "--threads must be 1 or more, not " + threads);
            peers = peerNames.stream()
                    .filter(name -> !name.equals(NO_PEERS))
                    .map(Peer::titled)
                    .toList();
            table.append(head(peers));
        } catch (InputException | DeviceException e) {
            System.err.println("error: " + e.getMessage());
            return 2;
        }
        // Printed whole, since every fork writes a warning to the terminal. A failure keeps the rows before it.
        try {
            for (Problem problem : problems) {
                System.err.println("timing " + problem.name());
                table.append(row(problem, peers)).append('\n');
            }
        } finally {
            System.out.print(table);
        }
        return 0;
    }

    private String head(List<Peer> peers) {
        StringBuilder head = new StringBuilder();
        try (Workers workers = new Workers(threads);
                Backend opened = NamedBackend.open(backend, workers)) {
            head.append("Fastest microseconds a call: %s (%s), threads: %d, Java %s.\n"
                    .formatted(backend, opened.description(), threads, System.getProperty("java.version")));
        }
        if (!peers.isEmpty()) {
            head.append("Peers have one thread. In brackets: how many times as fast Curvewise is.\n");
        }
        head.append("\n| Problem | Curvewise |");
        peers.forEach(peer -> head.append(' ').append(peer.title()).append(" |"));
        return head + "\n| --- |" + " ---: |".repeat(peers.size() + 1) + "\n";
    }

    private String row(Problem problem, List<Peer> peers) throws RunnerException {
        double ours = Double.POSITIVE_INFINITY;
        Map<Peer, Double> others = new HashMap<>();
        // Other load only ever slows a run, so the libraries take turns and each one's fastest iteration counts.
        for (int round = 0; round < (quick ? 1 : 2); round++) {
            ours = Math.min(
                    ours,
                    time(options(CurvewiseBenchmark.class, problem)
                            .param("backend", backend)
                            .param("threads", Integer.toString(threads))));
            for (Peer peer : Peer.canDo(problem) ? peers : List.<Peer>of()) {
                others.merge(peer, time(options(PeerBenchmark.class, problem).param("peer", peer.title())), Math::min);
            }
        }
        StringBuilder row = new StringBuilder("| " + problem.name() + " | " + rounded(ours) + " |");
        for (Peer peer : peers) {
            Double theirs = others.get(peer);
            if (theirs != null) {
                row.append(" " + rounded(theirs) + " (" + rounded(theirs / ours) + ") |");
            } else {
                row.append(" - |");
            }
        }
        return row.toString();
    }

    /** A fork inherits this JVM's options, which the script "run" has set to the launcher's. */
    private ChainedOptionsBuilder options(Class<?> benchmark, Problem problem) {
        return new OptionsBuilder()
                .include(Pattern.quote(benchmark.getName()))
                .param("problem", problem.name())
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.MICROSECONDS)
                .forks(1)
                // Vector code is thousands of times slower until it is compiled, which takes longer under load.
                .warmupIterations(4)
                .warmupTime(TimeValue.milliseconds(500))
                .measurementIterations(quick ? 3 : 12)
                .measurementTime(TimeValue.milliseconds(100))
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
    }

    private static double time(ChainedOptionsBuilder options) throws RunnerException {
        return new Runner(options.build())
                .runSingle()
                .getPrimaryResult()
                .getStatistics()
                .getMin();
    }

    private static String rounded(double value) {
        return new BigDecimal(value).round(new MathContext(3)).toPlainString();
    }
}
