package org.curvewise.benchmarks;

import org.curvewise.benchmarks.kernels.KernelStudy;
import org.curvewise.benchmarks.kernels.VecchiaBenchmark;
import org.curvewise.benchmarks.models.AnovaCoverage;
import org.curvewise.benchmarks.models.AnovaExact;
import org.curvewise.benchmarks.models.AnovaLarge;
import org.curvewise.benchmarks.models.AnovaMixing;
import org.curvewise.benchmarks.models.AnovaReal;
import org.curvewise.benchmarks.models.AnovaRepeated;
import org.curvewise.benchmarks.models.CovregCases;
import org.curvewise.benchmarks.models.CovregFlu;
import org.curvewise.benchmarks.models.CovregScaling;
import org.curvewise.benchmarks.models.ManyGroups;
import org.curvewise.benchmarks.models.SmoothCalibration;
import org.curvewise.benchmarks.models.SmoothHoldOut;
import org.curvewise.benchmarks.models.SmoothOutliers;
import org.curvewise.benchmarks.models.SmoothReal;
import org.curvewise.benchmarks.models.SmoothTables;
import org.curvewise.benchmarks.models.SurfaceClusters;
import org.curvewise.benchmarks.models.SurfaceTables;
import org.curvewise.benchmarks.models.WholeRuns;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Runs the study named by the first argument. Each study is a subcommand. */
@Command(
        name = "benchmarks/run",
        synopsisSubcommandLabel = "STUDY",
        subcommands = {
            KernelStudy.class,
            WholeRuns.class,
            SmoothTables.class,
            SmoothHoldOut.class,
            SmoothReal.class,
            SmoothCalibration.class,
            SmoothOutliers.class,
            AnovaCoverage.class,
            AnovaMixing.class,
            AnovaRepeated.class,
            AnovaReal.class,
            AnovaExact.class,
            AnovaLarge.class,
            VecchiaBenchmark.Study.class,
            CovregCases.class,
            CovregFlu.class,
            CovregScaling.class,
            SurfaceTables.class,
            SurfaceClusters.class,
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
