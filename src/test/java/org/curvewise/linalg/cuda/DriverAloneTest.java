package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.curvewise.Execution;
import org.curvewise.Table;
import org.curvewise.cli.Main;
import org.curvewise.cli.Outcome;
import org.curvewise.io.FitFile;
import org.curvewise.testing.Tables;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command line in a new JVM, which can find the double's driver and nothing else of CUDA. */
@OnDouble
@Tag("slow")
class DriverAloneTest {
    private static final int COLUMNS = 500;
    private static final String FIT =
            "anova % --model 1 --x lon --y lat --lonlat --value temperature --chains 2 --draws 40 --out %";

    @TempDir
    Path folder;

    @Test
    void aPartOfTheSatelliteMapAgreesWithTheCpu() throws IOException {
        Path part = Files.write(folder.resolve("part.csv"), square(100, 200, 20));
        Outcome.of(FIT + " --backend cpu", part, folder.resolve("cpu")).succeeded();

        Path driver = Files.createDirectory(folder.resolve("driver"));
        Files.copy(HostDouble.FOLDER.resolve("libcuda.so.1"), driver.resolve("libcuda.so.1"));
        Stream<Object> java = Stream.of(
                Tools.require("env"),
                "-i",
                "LD_LIBRARY_PATH=" + driver,
                LibrarySearch.VARIABLE + "=" + driver,
                Path.of(System.getProperty("java.home"), "bin", "java"),
                "-Dcurvewise.cache=" + folder,
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName());
        Iterator<Path> files = List.of(part, folder.resolve("cuda")).iterator();
        Stream<Object> words =
                Stream.of((FIT + " --backend cuda").split(" ")).map(word -> word.equals("%") ? files.next() : word);
        String output = Tools.run(Stream.concat(java, words).toArray());

        assertTrue(output.contains("checking GPU 0") && output.contains("with Curvewise's own kernels"), output);
        assertTrue(Table.find(tables("cpu"), "imputed").rows() > 40);
        Tables.assertAlike(tables("cpu"), tables("cuda"), 1e-5);
    }

    private List<Table> tables(String backend) {
        return FitFile.read(folder.resolve(backend))
                .restore(Execution.defaults())
                .tables();
    }

    /** The header, and the lines of a square of cells. */
    private static List<String> square(int top, int left, int side) throws IOException {
        try (BufferedReader reader = new BufferedReader(new InputStreamReader(
                new GZIPInputStream(Files.newInputStream(Tools.data("modis.csv.gz"))), StandardCharsets.UTF_8))) {
            List<String> lines = reader.lines().toList();
            return IntStream.range(-1, side * side)
                    .mapToObj(cell -> lines.get(cell < 0 ? 0 : 1 + (top + cell / side) * COLUMNS + left + cell % side))
                    .toList();
        }
    }
}
