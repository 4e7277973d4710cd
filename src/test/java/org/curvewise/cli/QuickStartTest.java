package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An archive can hold only the classes of jars, so {@code .ci/release} checks that one is made and used. */
class QuickStartTest {
    @TempDir
    Path folder;

    @Test
    void aFailedArchiveIsNotNamedAndOnlyOldOnesAreRemoved() throws IOException, InterruptedException {
        for (String name : List.of("start-old.options", "start-old.options.jsa", "kernels.cubin")) {
            Files.setLastModifiedTime(Files.createFile(folder.resolve(name)), FileTime.fromMillis(0));
        }
        Files.createFile(folder.resolve("start-new.options"));
        Files.createDirectories(folder.resolve("starting1/rehearsal"));
        Files.setLastModifiedTime(folder.resolve("starting1"), FileTime.fromMillis(0));
        Files.createDirectory(folder.resolve("starting2"));
        Path common = Files.writeString(folder.resolve("java.options"), "-XX:+NoSuchOption");
        Path own = folder.resolve("start-own.options");

        QuickStart.main(new String[] {common.toString(), own.toString()});

        assertFalse(Files.readString(own).contains("SharedArchiveFile"));
        try (Stream<Path> files = Files.list(folder)) {
            assertEquals(
                    List.of("java.options", "kernels.cubin", "start-new.options", "start-own.options", "starting2"),
                    files.map(file -> file.getFileName().toString()).sorted().toList());
        }
    }

    @Test
    void theRehearsalIsAWholeFit() throws IOException, InterruptedException {
        QuickStart.main(new String[] {folder.toString()});
        assertTrue(Files.exists(folder.resolve("fit/report.html")));
    }
}
