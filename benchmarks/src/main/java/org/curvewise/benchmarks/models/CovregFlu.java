package org.curvewise.benchmarks.models;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.benchmarks.Averages;
import org.curvewise.benchmarks.Places;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.covreg.Covreg;
import org.curvewise.covreg.CovregFit;
import org.curvewise.data.Series;
import org.curvewise.io.SeriesReader;
import org.curvewise.mcmc.Summaries;
import org.curvewise.random.Randoms;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The flu data with a tenth of their values hidden, and the speed of mixing beside the paper's sampler. */
@Command(name = "covreg-flu", description = "Predict hidden flu rates, and compare mixing with the paper's sampler.")
public final class CovregFlu implements Runnable {
    @Option(names = "--defaults", description = "Choose every setting from the data, not kappa = 100.")
    private boolean defaults;

    @Option(names = "--paper-draws", description = "The draws of each chain of the paper's sampler; 0 skips it (100).")
    private int paperDraws = 100;

    @Override
    public void run() {
        Series whole = SeriesReader.read(Places.table("flu-trends.csv"), List.of(), null, null)
                .series();
        Randoms random = Randoms.stream(1, 0);
        Series.Builder builder = Series.builder(whole.ids(), whole.predictors());
        IntStream.range(0, whole.rows())
                .forEach(row -> builder.add(
                        whole.point(row),
                        Arrays.stream(Conditionals.row(whole, row))
                                .map(value -> random.uniform() < 0.1 ? Double.NaN : value)
                                .toArray()));
        Series data = builder.build();
        Covreg.Builder covreg = Covreg.builder().log(true);
        CovregFit fit = (defaults ? covreg : covreg.dictionary(10).factors(20).kappa(100))
                .build()
                .fit(data);
        Averages all = new Averages();
        Iterator<Estimate> imputed = fit.imputed().iterator();
        for (int j = 0; j < data.ids().size(); j++) {
            for (int row = 0; row < data.rows(); row++) {
                Estimate estimate = Double.isNaN(data.value(row, j)) ? imputed.next() : null;
                if (estimate != null && !Double.isNaN(whole.value(row, j))) {
                    all.score("hidden", estimate, Math.log(whole.value(row, j)));
                }
            }
        }
        double z = Summaries.normalQuantile(0.95);
        Conditionals.forEach(fit, 5, (workspace, row, varying, constant) -> {
            int[] gaps = IntStream.range(0, data.ids().size())
                    .filter(j -> Double.isNaN(data.value(row, j)))
                    .toArray();
            IntStream.range(0, gaps.length)
                    .filter(i -> !Double.isNaN(whole.value(row, gaps[i])))
                    .forEach(i -> {
                        all.add(
                                "varying",
                                2 * z * Math.sqrt(varying.covariance().getEntry(i, i)));
                        all.add(
                                "constant",
                                2 * z * Math.sqrt(constant.covariance().getEntry(i, i)));
                    });
        });
        new Sheet(
                        "Kappa",
                        "RMSE",
                        "Coverage",
                        "Interval length",
                        "Given a draw",
                        "Given it, covariance averaged",
                        "Converged")
                .row(
                        fit.summary().settings().get("kappa"),
                        all.rmse("hidden"),
                        all.coverage("hidden"),
                        all.mean("hidden length"),
                        all.mean("varying"),
                        all.mean("constant"),
                        fit.summary().convergence().converged());
        Mixing mixing = new Mixing();
        mixing.row("Curvewise", fit.summary().convergence(), fit.summary().seconds());
        if (paperDraws > 0) {
            mixing.run("The paper's", paperDraws, (workspace, stream) -> new PaperCovreg(workspace, stream, data));
        }
    }
}
