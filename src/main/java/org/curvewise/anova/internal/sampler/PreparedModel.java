package org.curvewise.anova.internal.sampler;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.Overlaps;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Weights;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.PriorCovariances;
import org.curvewise.anova.internal.prior.ScaledDesign;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.linalg.Workspace;

/**
 * The model on one data set, as all chains share it: the data, the terms, the priors and the plans of the steps.
 *
 * @param sources the covariance of each term, and then of the error
 */
public record PreparedModel(
        StandardisedCurves data,
        DesignMatrix design,
        Knots knots,
        Hyperprior prior,
        PriorCovariances covariances,
        List<SourceCovariance> sources,
        ResidualLikelihood.Plan plan,
        NestingSteps nestings,
        TradeSteps trades,
        LearntSources learnt) {
    /**
     * What stays the same while the prior and the outliers are sought.
     *
     * @param learns whether the error and the random terms have learnt covariances
     * @param overlaps finds the steps that suit the spreads of each source
     */
    public record Frame(
            DesignMatrix design,
            Function<List<double[]>, Overlaps> overlaps,
            Knots knots,
            Hyperprior prior,
            boolean learns) {
        /** The frame of a model whose covariances are Matérn, and which takes the given steps. */
        public Frame(DesignMatrix design, Overlaps overlaps, Knots knots, Hyperprior prior) {
            this(design, spreads -> overlaps, knots, prior, false);
        }

        /** ν. */
        public double order() {
            return prior.shape().order();
        }

        /** First guesses at the parameters of each term, and then of the error. */
        List<CovarianceEstimate> guesses() {
            return Stream.concat(design.terms().stream().map(prior::guess), Stream.of(prior.guessError()))
                    .map(CovarianceEstimate::guess)
                    .toList();
        }
    }

    /** The model that a state has settled. */
    public static PreparedModel of(Workspace workspace, Frame frame, StartingState state) {
        PreparedModel plain = of(workspace, frame, state.data(), state.priors());
        LearntSources learnt = LearntSources.of(workspace, frame, plain.sources, state);
        workspace.finish();
        return new PreparedModel(
                plain.data,
                plain.design,
                plain.knots,
                plain.prior,
                plain.covariances,
                plain.sources,
                plain.plan,
                plain.nestings,
                plain.trades,
                learnt);
    }

    /** The model with Matérn covariances. */
    public static PreparedModel of(
            Workspace workspace, Frame frame, StandardisedCurves data, List<SourcePrior> priors) {
        DesignMatrix design = frame.design();
        Knots knots = frame.knots();
        int terms = design.terms().size();
        PriorCovariances covariances =
                new PriorCovariances(workspace, knots.locations(), frame.prior().shape());
        List<SourceCovariance> sources = priors.stream().map(covariances::of).toList();
        ScaledDesign scaled = new ScaledDesign(design, priors);
        Overlaps overlaps =
                frame.overlaps().apply(priors.stream().map(SourcePrior::spreads).toList());
        TradeSteps trades = new TradeSteps(workspace, overlaps, scaled, covariances.size());
        List<Weights> columns = Stream.concat(
                        IntStream.range(0, terms).mapToObj(scaled::weights),
                        trades.remainders().stream().map(scaled::ofCurves))
                .toList();
        PreparedModel model = new PreparedModel(
                data,
                design,
                knots,
                frame.prior(),
                covariances,
                sources,
                knots.onGrid()
                        ? new CommonGrid(workspace, data, scaled.errorSpreads(), columns, terms, sources.get(terms))
                        : new OwnPoints(workspace, data, scaled.errorSpreads(), columns, sources.get(terms), knots),
                new NestingSteps(workspace, overlaps.nestings(), scaled, covariances.size()),
                trades,
                LearntSources.NONE);
        workspace.finish();
        return model;
    }
}
