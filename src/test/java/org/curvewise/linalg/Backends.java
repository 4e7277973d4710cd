package org.curvewise.linalg;

import java.util.ArrayList;
import java.util.List;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.linalg.cuda.CudaBackend;
import org.junit.jupiter.api.Named;

/** The one list of backends that tests run on. */
public final class Backends {
    /** For {@code @MethodSource}, which closes each backend after its test. */
    public static final String ALL = "org.curvewise.linalg.Backends#all";

    private static final Workers WORKERS = new Workers(2);

    private Backends() {}

    /** A new instance of every backend that this machine can run. The caller closes them. */
    public static List<Named<Backend>> all() {
        List<Named<Backend>> all =
                new ArrayList<>(List.of(named(CpuBackend.scalar(WORKERS)), named(CpuBackend.best(WORKERS))));
        try {
            all.add(named(CudaBackend.open(0)));
        } catch (DeviceException e) {
            System.err.println("no real GPU joins this test: " + e.getMessage());
        }
        return all;
    }

    private static Named<Backend> named(Backend backend) {
        return Named.of(backend.name(), backend);
    }
}
