package org.curvewise.cli;

import java.util.Optional;
import org.curvewise.SamplerBuilder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How long to sample. */
final class SamplerOptions {
    @Option(names = "--chains", paramLabel = "N", description = "The number of chains (4).")
    private int chains = 4;

    @Option(names = "--warmup", paramLabel = "N", description = "The iterations that each chain discards.")
    private @Nullable Integer warmup;

    @Option(names = "--draws", paramLabel = "N", description = "Draws for each chain (until they converge).")
    private @Nullable Integer draws;

    <B extends SamplerBuilder<B>> B configure(B builder) {
        Optional.ofNullable(warmup).ifPresent(builder::warmup);
        Optional.ofNullable(draws).ifPresent(builder::draws);
        return builder.chains(chains);
    }
}
