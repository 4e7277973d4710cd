package org.curvewise.surfaces;

import java.util.Arrays;
import java.util.List;

/** A mixture that was fitted without the held-out surfaces, and its log likelihood of them. */
record Trial(Prior prior, double strength, List<Component> components, double score) {
    double[] pack() {
        return Flat.of(new double[][] {prior.pack(), {strength, score}, Component.pack(components)});
    }

    static Trial unpack(double[] packed, int nodes) {
        int at = Component.length(nodes) + 1;
        return new Trial(
                Prior.unpack(packed, nodes),
                packed[at],
                Component.unpack(Arrays.copyOfRange(packed, at + 2, packed.length), nodes),
                packed[at + 1]);
    }
}
