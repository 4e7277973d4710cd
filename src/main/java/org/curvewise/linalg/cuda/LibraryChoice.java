package org.curvewise.linalg.cuda;

import jcuda.jcublas.JCublas2;
import jcuda.libraryPropertyType;
import org.curvewise.linalg.DeviceException;

/**
 * Whether a card's large dense work goes to cuBLAS and cuSOLVER.
 *
 * @param pairs the handles of each that the card may have, or zero if our own kernels do that work
 * @param reason where the libraries came from, or why they are not used
 */
record LibraryChoice(int pairs, String reason) {
    /** What a pair of handles has been reported to take on a card. */
    private static final long PAIR_BYTES = 310L << 20;

    /** Handles may take one part in so many of the free memory, which is half of what batches leave. */
    private static final int SHARES = 8;

    /** A handle is held only while a call is queued, so a few serve any number of threads. */
    private static final int MOST_PAIRS = 4;

    static LibraryChoice of(Device device) {
        if (LibrarySearch.onThisMachine().isDeclined()) {
            return new LibraryChoice(0, LibrarySearch.VARIABLE + " is " + LibrarySearch.NONE);
        }
        int pairs = (int) Math.min(MOST_PAIRS, device.freeBytes() / SHARES / PAIR_BYTES);
        if (pairs == 0) {
            return new LibraryChoice(0, "the GPU has too little free memory for cuBLAS and cuSOLVER");
        }
        try {
            String origin = NativeLibraries.requireToolkit();
            int[] minor = {0};
            NativeCalls.blas(
                    JCublas2.cublasGetProperty(libraryPropertyType.MINOR_VERSION, minor), "read cuBLAS's version");
            String found = "cuBLAS 12." + minor[0] + " from " + origin;
            return minor[0] >= firstMinorVersion(device.capability())
                    ? new LibraryChoice(pairs, found)
                    : new LibraryChoice(0, found + " is too old for sm_" + device.capability());
        } catch (DeviceException e) {
            return new LibraryChoice(0, String.valueOf(e.getMessage()));
        }
    }

    /** The first CUDA 12 whose libraries have kernels for a compute capability. None has any beyond sm_121. */
    private static int firstMinorVersion(int capability) {
        return switch (capability) {
            case 100, 101, 120 -> 8;
            case 103, 121 -> 9;
            default -> capability <= 90 ? 0 : Integer.MAX_VALUE;
        };
    }

    boolean usesLibraries() {
        return pairs > 0;
    }
}
