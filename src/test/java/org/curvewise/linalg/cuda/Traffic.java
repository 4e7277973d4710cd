package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;

/**
 * What some work asks of the double. A submission is any call that puts work on the card: a launch, a call of cuBLAS or
 * cuSOLVER, a copy or a clearing. The bytes are those copied, and those that kernels touch in the host's memory.
 */
public record Traffic(double submissions, double waits, double bytesUp, double bytesDown, double allocations) {
    private static final List<String> COUNTERS =
            List.of("submissions", "synchronisations", "bytes up", "bytes down", "allocations");

    /** The average over some repeats of a step that has been taken twice before. It is printed with a name. */
    public static Traffic of(String name, int repeats, Runnable step) {
        step.run();
        step.run();
        double[] counts = COUNTERS.stream().mapToDouble(HostDouble::get).toArray();
        for (int i = 0; i < repeats; i++) {
            step.run();
        }
        for (int i = 0; i < counts.length; i++) {
            counts[i] = (HostDouble.get(COUNTERS.get(i)) - counts[i]) / repeats;
        }
        Traffic traffic = new Traffic(counts[0], counts[1], counts[2], counts[3], counts[4]);
        System.out.println(name + ": " + traffic);
        return traffic;
    }

    /** Requires no more than so many submissions and waits, and no allocation. */
    public Traffic within(double mostSubmissions, double mostWaits) {
        assertTrue(submissions <= mostSubmissions && waits <= mostWaits, this::toString);
        assertEquals(0, allocations);
        return this;
    }
}
