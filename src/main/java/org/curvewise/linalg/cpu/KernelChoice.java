package org.curvewise.linalg.cpu;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** The kernels that a CPU backend uses, with the reason for them. */
record KernelChoice(Kernels kernels, String name, String reason) {
    private static final String MODULE = "jdk.incubator.vector";
    private static final int MOST_LANES = 8;

    /** The vector kernels if this JVM can run them at speed, and otherwise the scalar ones. */
    static KernelChoice best() {
        if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
            return scalar("the JVM was started without --add-modules " + MODULE);
        }
        String mode = System.getProperty("java.vm.info", "");
        if (mode.contains("interpreted") || mode.contains("emulated-client")) {
            return scalar("the JVM's optimising compiler is off");
        }
        try {
            Kernels kernels = Class.forName(KernelChoice.class.getPackageName() + ".VectorKernels")
                    .asSubclass(Kernels.class)
                    .getDeclaredConstructor()
                    .newInstance();
            int lanes = kernels.lanes();
            // Every processor with 512-bit vectors has fused multiply-add, and asking takes time.
            if (lanes < 2 || lanes > MOST_LANES || (lanes < MOST_LANES && !hasFusedMultiplyAdd())) {
                return scalar("the processor has no suitable vector instructions");
            }
            return new KernelChoice(kernels, "cpu-vector", lanes * Double.SIZE + "-bit vectors");
        } catch (ReflectiveOperationException | LinkageError | IllegalArgumentException e) {
            return scalar("the Vector API did not load: " + e);
        }
    }

    static KernelChoice scalar(String reason) {
        return new KernelChoice(new ScalarKernels(), "cpu-scalar", reason);
    }

    private static boolean hasFusedMultiplyAdd() {
        HotSpotDiagnosticMXBean options = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        return options != null
                && Boolean.parseBoolean(options.getVMOption("UseFMA").getValue());
    }
}
