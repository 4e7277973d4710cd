package org.curvewise.linalg.cuda;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.curvewise.Curvewise;

/** Remembers that a card has passed the checks, for as long as its driver, the libraries and the release stay. */
public final class CheckRecord {
    /** Passes that could not be written, so that the checks at least run only once in a JVM. */
    private static final Set<Path> UNWRITTEN = ConcurrentHashMap.newKeySet();

    private final String setup;
    private final Path file;

    CheckRecord(Device device, LibraryChoice libraries) {
        int driver = Device.driverVersion();
        setup = "a driver for CUDA " + driver / 1000 + "." + driver % 1000 / 10 + driverBuild() + ", and "
                + (libraries.usesLibraries() ? libraries.reason() : "no libraries");
        String key = String.join("\n", device.uuid(), setup, Curvewise.version(), KernelModule.fingerprint());
        file = CacheFolder.path()
                .resolve("checked")
                .resolve(UUID.nameUUIDFromBytes(key.getBytes(StandardCharsets.UTF_8))
                        .toString());
    }

    /** CUDA itself does not tell apart the drivers for one of its versions, but Linux does. */
    private static String driverBuild() {
        try {
            return " ("
                    + Files.readString(Path.of("/sys/module/nvidia/version")).strip() + ")";
        } catch (IOException e) {
            return "";
        }
    }

    /** The driver and the libraries, in a few words. */
    public String setup() {
        return setup;
    }

    /** Whether a pass is on record. */
    public boolean hasPassed() {
        return UNWRITTEN.contains(file) || Files.isRegularFile(file);
    }

    /** Puts a pass on record. */
    public void recordPass() {
        try {
            Files.createDirectories(file.resolveSibling(""));
            Files.writeString(file, setup + "\n");
        } catch (IOException e) {
            UNWRITTEN.add(file);
        }
    }

    /** Withdraws any pass. */
    public void forget() {
        UNWRITTEN.remove(file);
        file.toFile().delete();
    }
}
