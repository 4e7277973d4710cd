package org.curvewise.linalg;

import java.util.List;
import org.curvewise.linalg.cpu.CpuBackend;
import org.junit.jupiter.api.Named;

/** The one list of backends that tests run on. */
public final class Backends {
    /** For {@code @MethodSource}, which closes each backend after its test. */
    public static final String ALL = "org.curvewise.linalg.Backends#all";

    private static final Workers WORKERS = new Workers(2);

    private Backends() {}

    /** A new instance of every backend that this machine can run. The caller closes them. */
    public static List<Named<Backend>> all() {
        return List.of(named(CpuBackend.scalar(WORKERS)), named(CpuBackend.best(WORKERS)));
    }

    private static Named<Backend> named(Backend backend) {
        return Named.of(backend.name(), backend);
    }
}
