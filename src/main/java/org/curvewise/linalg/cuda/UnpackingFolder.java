package org.curvewise.linalg.cuda;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.curvewise.linalg.DeviceException;

/**
 * A new folder for JCuda to unpack its natives into, which only this user can enter. Left alone, JCuda would
 * load whatever had their names in the shared temporary folder. The property that names that folder is its only
 * setting.
 */
final class UnpackingFolder {
    private static final String PROPERTY = "java.io.tmpdir";
    private static final String PREFIX = "curvewise-jcuda-";

    private final String shared = System.getProperty(PROPERTY);
    private final File folder;

    UnpackingFolder() {
        try {
            folder = Files.createTempDirectory(Path.of(shared), PREFIX).toFile();
        } catch (IOException e) {
            throw new DeviceException(
                    "JCuda cannot be unpacked in '" + shared + "'; name another folder with -D" + PROPERTY, e);
        }
        // Another thread may take it for the temporary folder meanwhile, so it lasts as long as the JVM.
        folder.deleteOnExit();
        if (System.getProperty("os.name").startsWith("Windows")) {
            deleteLeftovers();
        }
    }

    /** Makes this the temporary folder while some bindings load. */
    void lend(Runnable loading) {
        System.setProperty(PROPERTY, folder.getPath());
        try {
            loading.run();
        } finally {
            System.setProperty(PROPERTY, shared);
            deleteNatives(folder);
        }
    }

    /** Windows cannot delete a library that is loaded, so later runs do. There each user has a temporary folder. */
    private void deleteLeftovers() {
        long yesterday = Instant.now().minus(Duration.ofDays(1)).toEpochMilli();
        for (File old : list(new File(shared))) {
            if (old.getName().startsWith(PREFIX) && old.lastModified() < yesterday) {
                deleteNatives(old);
                old.delete();
            }
        }
    }

    private static void deleteNatives(File parent) {
        for (File file : list(parent)) {
            if (file.getName().matches("(lib)?J.*-x86_64\\.(so|dll)")) {
                file.delete();
            }
        }
    }

    private static File[] list(File parent) {
        File[] files = parent.listFiles();
        return files == null ? new File[0] : files;
    }
}
