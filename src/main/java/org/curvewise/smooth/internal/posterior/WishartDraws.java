package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.mcmc.Run;
import org.curvewise.numeric.Grids;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.PopulationPrior;
import org.curvewise.smooth.internal.sampler.RandomStreams;
import org.curvewise.smooth.internal.sampler.paper.DrawLayout;
import org.curvewise.smooth.internal.sampler.paper.PaperSampler;
import org.curvewise.smooth.internal.sampler.paper.Population;
import org.jspecify.annotations.Nullable;

/**
 * The draws of a model whose whole covariance is inverse-Wishart: the paper's, and the default one of release 0.1.0.
 *
 * <p>A draw holds what {@link DrawLayout} lists. Σ is drawn again from that when needed, from a fixed stream. With few
 * curves and many times this is far smaller than Σ itself.
 *
 * @param freedom the δ of Σ's conditional
 * @param stackRows the rows of the stack, with the one for the mean
 * @param populations the draws, one after another
 * @param means more draws of μ alone
 */
public record WishartDraws(
        int rank,
        int stackRows,
        double meanWeight,
        double delta,
        double freedom,
        long seed,
        float[] populations,
        float[] means)
        implements PopulationDraws {
    private static final int AVERAGED = 256;
    private static final int HIGH_RANK = 64;

    /** The draws of a run on so many curves. */
    public static WishartDraws of(Run run, int stackRows, int curves, PopulationPrior prior, long seed) {
        KeptDraws means = KeptDraws.of(run.block(PaperSampler.MEANS));
        return new WishartDraws(
                means.size(),
                stackRows,
                prior.meanWeight(),
                prior.delta(),
                prior.delta() + curves + 1,
                seed,
                KeptDraws.of(run.block(PaperSampler.POPULATIONS)).values(),
                means.values());
    }

    @Override
    public int draws() {
        return populations.length / DrawLayout.drawSize(rank, stackRows);
    }

    @Override
    public int averagedDraws() {
        return AVERAGED;
    }

    @Override
    public int varianceStride() {
        return rank > HIGH_RANK ? 4 : 1;
    }

    private DoubleStream noiseVarianceDraws() {
        return IntStream.range(0, draws())
                .mapToDouble(draw -> populations[draw * DrawLayout.drawSize(rank, stackRows)]);
    }

    @Override
    public double[] noiseVariances(double[] times) {
        return repeat(noiseVarianceDraws().average().orElseThrow(), times.length);
    }

    @Override
    public double[][] noiseSdDraws(double[] times) {
        return noiseVarianceDraws()
                .mapToObj(variance -> repeat(Math.sqrt(variance), times.length))
                .toArray(double[][]::new);
    }

    private static double[] repeat(double value, int count) {
        double[] values = new double[count];
        Arrays.fill(values, value);
        return values;
    }

    @Override
    public PopulationDraws.Replay replay(Workspace workspace, double[] times) {
        return new Redraw(this, workspace, times.length);
    }

    /**
     * The variance of a curve's coefficient on a further basis function, about which the data say nothing:
     * (s + tr Σ)/(δ + r − 2). It matters between and beyond the fitted times.
     *
     * <p>Equation 17 of docs/methods/smooth-paper.md.
     */
    @Override
    public double unseenVariance() {
        int size = DrawLayout.drawSize(rank, stackRows);
        int[] used = Grids.spread(draws(), 32);
        double sum = 0;
        for (int draw : used) {
            double scale = populations[draw * size + 1];
            double trace = DrawLayout.keepsStack(rank, stackRows) ? scale * rank : 0;
            for (int at = draw * size + DrawLayout.SCALARS + rank; at < (draw + 1) * size; at++) {
                trace += (double) populations[at] * populations[at];
            }
            sum += scale + trace / (freedom - 2);
        }
        return sum / used.length / (delta + rank - 2);
    }

    @Override
    public void save(FitState state) {
        state.put("posterior.shape", new int[] {rank, stackRows})
                .put("posterior.prior", new double[] {meanWeight, delta, freedom})
                .put("posterior.populations", populations)
                .put("posterior.means", means);
    }

    static WishartDraws restore(FitState state, long seed) {
        int[] shape = state.ints("posterior.shape");
        double[] prior = state.doubles("posterior.prior");
        return new WishartDraws(
                shape[0],
                shape[1],
                prior[0],
                prior[1],
                prior[2],
                seed,
                state.floats("posterior.populations"),
                state.floats("posterior.means"));
    }

    /** Draws Σ again from each kept conditional. */
    private static final class Redraw implements PopulationDraws.Replay {
        private final double[] noiseSds;
        private final WishartDraws posterior;
        private final Workspace workspace;
        private final Population population;
        /** The deviations and √c·μ of a draw that keeps them, stackRows x r. */
        private final @Nullable Batch stack;
        /** S, the stack's Gram matrix, r x r, upper triangle. */
        private final Batch scatter;
        /** The Cholesky factor of s·I + S, r x r. */
        private final Batch factor;

        private final double[] buffer;

        Redraw(WishartDraws posterior, Workspace workspace, int times) {
            noiseSds = new double[times];
            this.posterior = posterior;
            this.workspace = workspace;
            int rank = posterior.rank;
            Normals normals = new Normals(workspace, Randoms.keyed(posterior.seed, RandomStreams.REPLAY));
            population = new Population(workspace, normals, rank);
            stack = DrawLayout.keepsStack(rank, posterior.stackRows)
                    ? workspace.matrix(posterior.stackRows, rank)
                    : null;
            scatter = workspace.matrix(rank, rank);
            factor = workspace.matrix(rank, rank);
            buffer = new double[rank * rank];
        }

        @Override
        public Batch mean() {
            return population.mean();
        }

        @Override
        public Batch root() {
            return population.covariance().root();
        }

        @Override
        public double[] noiseSds() {
            return noiseSds;
        }

        @Override
        public void load(int draw) {
            Workers.checkInterrupt();
            int rank = posterior.rank;
            float[] values = posterior.populations;
            int at = draw * DrawLayout.drawSize(rank, posterior.stackRows);
            Arrays.fill(noiseSds, Math.sqrt(values[at++]));
            double scale = values[at++];
            for (int j = 0; j < rank; j++) {
                buffer[j] = values[at++] / Math.sqrt(posterior.meanWeight);
            }
            workspace.upload(buffer, population.mean());
            for (int i = 0; i < (stack == null ? rank : stack.rows()); i++) {
                for (int j = 0; j < rank; j++) {
                    buffer[i * rank + j] = stack == null && j < i ? 0 : values[at++];
                }
            }
            if (stack == null) {
                workspace.upload(buffer, factor);
            } else {
                workspace.upload(buffer, stack);
                workspace.product(stack.t(), stack, scatter.upper());
                workspace.factor(scatter, scale, factor);
            }
            population.covariance().draw(posterior.freedom, factor);
        }
    }
}
