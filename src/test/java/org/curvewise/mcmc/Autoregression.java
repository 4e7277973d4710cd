package org.curvewise.mcmc;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import org.curvewise.random.Randoms;

/** A sampler of the standard normal with a known autocorrelation. Its blocks hold the draw's number and value. */
final class Autoregression implements Sampler {
    final AtomicInteger open = new AtomicInteger();
    final AtomicInteger warmups = new AtomicInteger();
    final AtomicInteger monitors = new AtomicInteger();
    final AtomicInteger records = new AtomicInteger();
    DoubleUnaryOperator reported = x -> x;
    int divergeEvery = Integer.MAX_VALUE;
    int maxDraws = 50_000;
    int maxChains = Integer.MAX_VALUE;
    private final double correlation;

    Autoregression(double correlation) {
        this.correlation = correlation;
    }

    @Override
    public List<String> monitored() {
        return List.of("fixed", "x");
    }

    @Override
    public List<Block> blocks() {
        return List.of(new Block(2, 200), new Block(2, 10), new Block(2, 3));
    }

    @Override
    public int defaultWarmup() {
        return 50;
    }

    @Override
    public int maxDraws() {
        return maxDraws;
    }

    @Override
    public Chain start(Randoms random) {
        if (open.get() == maxChains) {
            throw new IllegalStateException("no room for another chain");
        }
        open.incrementAndGet();
        return new Walk(random);
    }

    private final class Walk implements Chain {
        private final Randoms random;
        private double draw;
        private double x;

        Walk(Randoms random) {
            this.random = random;
            x = random.normal();
        }

        @Override
        public void advance(boolean warmingUp) {
            x = correlation * x + Math.sqrt(1 - correlation * correlation) * random.normal();
            if (warmingUp) {
                warmups.incrementAndGet();
            } else {
                draw++;
            }
        }

        /** Every transition of warm-up does. */
        @Override
        public boolean diverged() {
            return draw % divergeEvery == 0;
        }

        @Override
        public void monitor(double[] values) {
            monitors.incrementAndGet();
            values[0] = 3;
            values[1] = reported.applyAsDouble(x);
        }

        @Override
        public void record(int block, double[] values) {
            records.incrementAndGet();
            values[0] = draw;
            values[1] = x;
        }

        @Override
        public void transfer(Snapshot snapshot) {
            draw = snapshot.value(draw);
            x = snapshot.value(x);
        }

        @Override
        public void close() {
            open.decrementAndGet();
        }
    }
}
