package org.curvewise;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** Facts about this build. */
public final class Curvewise {
    private Curvewise() {}

    /** The release number, such as {@code 0.1.0}. */
    public static String version() {
        try (InputStream in = Objects.requireNonNull(Curvewise.class.getResourceAsStream("version.txt"))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
