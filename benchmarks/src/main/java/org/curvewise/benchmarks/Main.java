package org.curvewise.benchmarks;

import org.curvewise.benchmarks.kernels.KernelStudy;
import org.curvewise.benchmarks.kernels.VecchiaBenchmark;
import org.curvewise.benchmarks.models.AnovaExact;
import org.curvewise.benchmarks.models.AnovaLarge;
import org.curvewise.benchmarks.models.AnovaMixing;
import org.curvewise.benchmarks.models.CovregCases;
import org.curvewise.benchmarks.models.CovregFlu;
import org.curvewise.benchmarks.models.CovregScaling;
import org.curvewise.benchmarks.models.ManyGroups;
import org.curvewise.benchmarks.models.SmoothTables;
import org.curvewise.benchmarks.models.SurfaceTables;
import org.curvewise.benchmarks.models.WholeRuns;
import org.curvewise.benchmarks.scorecard.Scorecard;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Runs the study named by the first argument. Each study is a subcommand. */
@Command(
        name = "benchmarks/run",
        synopsisSubcommandLabel = "STUDY",
        subcommands = {
            Scorecard.class,
            KernelStudy.class,
            WholeRuns.class,
            SmoothTables.class,
            AnovaMixing.class,
            AnovaExact.class,
            AnovaLarge.class,
            VecchiaBenchmark.Study.class,
            CovregCases.class,
            CovregFlu.class,
            CovregScaling.class,
            SurfaceTables.class,
            ManyGroups.class
        })
public final class Main {
    @Option(names = "--help", usageHelp = true, scope = ScopeType.INHERIT, description = "Show this help.")
    private boolean help;

    private Main() {}

    /** Exits with the study's status. */
    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Main()).execute(arguments));
    }
}
