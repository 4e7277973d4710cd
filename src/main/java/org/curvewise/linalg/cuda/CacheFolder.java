package org.curvewise.linalg.cuda;

import java.nio.file.Path;

/** The user's own folder for what the CUDA backend keeps between runs. */
final class CacheFolder {
    private CacheFolder() {}

    static Path path() {
        String home = System.getenv().getOrDefault("XDG_CACHE_HOME", "");
        String usual = (home.isEmpty() ? System.getProperty("user.home") + "/.cache" : home) + "/curvewise";
        return Path.of(System.getProperty("curvewise.cache", usual));
    }
}
