package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.curvewise.Execution;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.Effects;
import org.curvewise.io.FitFile;
import org.curvewise.io.SavedFit;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnovaCommandTest {
    @TempDir
    Path folder;

    @Test
    void fitsMapsAndPredictsAtNewPoints() throws IOException {
        Outcome.of("simulate anova --years 3 --shape 3x3 --missing 0.1 --out %", folder.resolve("data"))
                .succeeded();
        Outcome.of(
                        "anova % --model rcm*gcm --covariate year --lonlat --x y --y x --out %",
                        folder.resolve("data/data.csv"), folder.resolve("no"))
                .refused("latitude");
        Outcome.of(
                        "anova % --model rcm*gcm --covariate year --draws 50 --out %",
                        folder.resolve("data/data.csv"), folder.resolve("fit"))
                .succeeded();
        String bands = "x,y,mean,sd,lower,upper,band_lower,band_upper";
        Outcome.assertHeaders(
                folder.resolve("fit"),
                Map.of(
                        "effects",
                        "term,level," + bands,
                        "contrasts",
                        "term,level,other," + bands,
                        "variability",
                        "term," + bands,
                        "dominance",
                        "term,other,x,y,probability",
                        "imputed",
                        "id,x,y,mean,sd,lower,upper"));
        Outcome.of("predict % --at 10:20,-5:7.5 --out %", folder.resolve("fit"), folder.resolve("at"))
                .succeeded();
        assertEquals(
                1 + 2 * 9, Files.readAllLines(folder.resolve("at/effects.csv")).size());
        Outcome.of("predict % --at 10 --out %", folder.resolve("fit"), folder.resolve("no"))
                .refused("2 coordinates");
    }

    @Test
    void namesABadColumnOrFactor() {
        String command = "anova examples/chick-weight.csv --id chick --time day --value weight --out % --model ";
        Outcome.of(command + "deit", folder).refused("deit", "diet");
        Outcome.of(command + "diet*day", folder).refused("'day' changes within", "line 3");
    }

    @Test
    void reproducesExampleOne() {
        Outcome.of(
                        "anova % --model region --id station --time month --value temperature --period 12 --no-nugget"
                                + " --variance-max 1250 --range-max 34.4 --out %",
                        Tools.data("canada-monthly.csv"), folder)
                .succeeded();
        SavedFit saved = FitFile.read(folder);
        Effects effects = AnovaFit.restore(saved.summary(), saved.state(), Execution.defaults())
                .effects();
        double[] found = Stream.of(
                        effects.effect("region", "Arctic"), effects.variability("region"), effects.variability("error"))
                .flatMapToDouble(band -> DoubleStream.of(
                        band.pointwise().get(0).mean(), band.pointwise().get(6).mean()))
                .toArray();
        assertArrayEquals(new double[] {-13.4, -6.4, 11.7, 4.5, 5.4, 2.7}, found, 0.2);
    }

    @Test
    void aKilledFitOfLargeMapsEndsAsAnUnbrokenOneDoes() throws IOException, InterruptedException {
        Outcome.of("simulate anova --years 2 --shape 6x6 --missing 0.1 --out %", folder.resolve("grid"))
                .succeeded();
        Path file = folder.resolve("grid/data.csv");
        String words = "anova % --model rcm --path vecchia --neighbours 10 --chains 2 --draws 200 --out %";
        Outcome unbroken = Outcome.of(words, file, folder.resolve("whole")).succeeded();
        assertTrue(unbroken.err().contains("using Vecchia's approximation"), unbroken.err());
        Path out = folder.resolve("killed");
        Child.killAfterProgress(Child.of("1g", words + " --checkpoint-every 0", file, out), out, true);
        assertEquals(unbroken.out(), Outcome.of("resume %", out).succeeded().out());
        assertEquals(Example.tables(folder.resolve("whole")), Example.tables(out));
    }
}
