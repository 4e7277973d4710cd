package org.curvewise.anova.internal.posterior;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Execution;
import org.curvewise.TimeScale;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.anova.internal.prior.Variation;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.fitting.Standardisation;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Points;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Engine;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;

/** Draws from the prior at the knots must extend to draws from the prior. */
class KrigingTest {
    private static final int DRAWS = 1000;
    private static final Correlation SHAPE = Correlation.matern(1.5);
    private static final Term FACTOR = new Term("a", Term.Kind.FACTOR, List.of("x"), new double[][] {{1}});

    /** Three knots, and then two new points. */
    private static final double[] TIMES = {0, 1, 2, 0.6, 2.5};

    private static final Locations JOINED = new Locations(Domain.LINE, TimeScale.NUMBER, TIMES);
    private static final Locations KNOTS = JOINED.with(Arrays.copyOf(TIMES, 3));
    private static final SourcePrior STATIONARY = new SourcePrior(Term.Kind.FACTOR, Variation.none(KNOTS), List.of());
    private static final double[] PARAMETERS = {2, 3, 0.1, 0.5};

    private final Randoms random = Randoms.stream(2, 0);

    @Test
    void extendsAStationaryTerm() {
        assertExtends(STATIONARY, matern(PARAMETERS, JOINED.points()));
    }

    @Test
    void extendsATermWithSizesAWarpAndAnAllowance() {
        Profiles flat = Profiles.followingDensity(Domain.LINE, KNOTS.coordinates(), 0);
        double[] speed = Dense.vector(flat.speed().length, a -> 1.5 - 0.6 * a).toArray();
        Profiles warp = new Profiles(flat.splines(), flat.size(), speed, flat.noise());
        double[] ones = {1, 1, 1};
        Variation own = new Variation(KNOTS, new double[] {0.2, 1.2, 3}, ones, warp);
        Variation allowed = new Variation(KNOTS, new double[] {1, 0.5, 2}, ones, flat);
        double[] sizes = {0.2, 1.2, 3, 0.8, 3};
        double[] sds = {1, 0.5, 2, 0.7, 2};
        RealMatrix matern = matern(PARAMETERS, warp.warped(TIMES));
        assertExtends(
                new SourcePrior(Term.Kind.FACTOR, own, List.of(new SourcePrior.Allowance(allowed, 0.9))),
                Dense.matrix(
                        5,
                        5,
                        (s, t) -> sizes[s] * sizes[t] * matern.getEntry(s, t)
                                + sds[s] * sds[t] * SHAPE.at(Math.abs(TIMES[s] - TIMES[t]) / 0.9)));
    }

    /** The term has parameters of its own, and fewer draws than the others. Its SD stays among theirs. */
    @Test
    void extendsATermThatIsKeptApart() {
        double[] parameters = {9, 0.8, 0.5, 0.2};
        RealMatrix covariance = matern(parameters, JOINED.points());
        RealMatrix other = matern(PARAMETERS, JOINED.points());
        Term subject = new Term("subject", Term.Kind.RANDOM, List.of("p", "q", "r"), new double[0][]);
        DrawLayout layout = new DrawLayout(List.of(FACTOR, subject), 3, List.of(1));
        PosteriorDraws known = known(
                layout,
                draws(DRAWS, PARAMETERS, other, 1, layout.size()),
                List.of(draws(400, parameters, covariance, 3, layout.wholeSize(1))));
        PosteriorDraws extended =
                extend(known, STATIONARY, new SourcePrior(Term.Kind.RANDOM, Variation.none(KNOTS), List.of()));
        assertPrior(other, known, extended, 0);
        assertPrior(covariance, known, extended, 1);
        assertEquals(400, extended.count(1));
        double[][] sds = extended.sds(1);
        for (int i = 0; i < sds.length; i++) {
            double[] functions = extended.functions(1, i % 400);
            assertArrayEquals(new double[] {subject.sd(functions, 0), subject.sd(functions, 1)}, sds[i], 1e-5);
        }
    }

    private static RealMatrix matern(double[] parameters, Points points) {
        return Dense.matrix(5, 5, (s, t) -> {
            double distance = points.distance(s, points, t);
            return parameters[0] * SHAPE.at(distance / parameters[1])
                    + parameters[2] * SHAPE.at(distance / parameters[3]);
        });
    }

    private void assertExtends(SourcePrior prior, RealMatrix covariance) {
        DrawLayout layout = DrawLayout.of(List.of(FACTOR), 3);
        PosteriorDraws known = known(layout, draws(DRAWS, PARAMETERS, covariance, 1, layout.size()), List.of());
        assertPrior(covariance, known, extend(known, prior), 0);
    }

    /** Draws of a term's parameters and functions, with zeros after them up to some size. */
    private KeptDraws draws(int count, double[] parameters, RealMatrix covariance, int functions, int size) {
        double[][] draws = new double[count][];
        for (int i = 0; i < count; i++) {
            RealVector draw = new ArrayRealVector(parameters).map(Math::log);
            for (int j = 0; j < functions; j++) {
                draw = draw.append(Dense.normal(new ArrayRealVector(3), covariance.getSubMatrix(0, 2, 0, 2), random));
            }
            draws[i] = Arrays.copyOf(draw.toArray(), size);
        }
        return KeptDraws.of(draws);
    }

    private static PosteriorDraws known(DrawLayout layout, KeptDraws together, List<KeptDraws> apart) {
        return new PosteriorDraws(
                layout,
                together,
                apart,
                new Standardisation(0, 1),
                DRAWS,
                0.95,
                PosteriorDraws.pair(layout, together, apart, 1));
    }

    private static PosteriorDraws extend(PosteriorDraws known, SourcePrior... priors) {
        try (Engine engine = new Engine(Execution.defaults())) {
            try (DenseExtension extension = new DenseExtension(known, JOINED, List.of(priors), 1.5, engine, 1)) {
                return new Kriging(known, 2).extend(extension);
            }
        }
    }

    /** All the term's functions, whitened and laid side by side, must be standard normal. */
    private static void assertPrior(RealMatrix covariance, PosteriorDraws known, PosteriorDraws extended, int term) {
        int count = known.count(term);
        int size = 5 * known.layout().terms().get(term).size();
        RealMatrix whiten = MatrixUtils.inverse(Dense.root(covariance));
        RealMatrix moments = MatrixUtils.createRealMatrix(size, size);
        for (int i = 0; i < count; i++) {
            RealVector before = new ArrayRealVector(known.functions(term, i));
            RealVector after = new ArrayRealVector(extended.functions(term, i));
            RealVector white = new ArrayRealVector();
            for (int j = 0; j < size / 5; j++) {
                white = white.append(
                        whiten.operate(before.getSubVector(3 * j, 3).append(after.getSubVector(2 * j, 2))));
            }
            moments = moments.add(white.outerProduct(white).scalarMultiply(1.0 / count));
        }
        assertArrayEquals(Dense.flat(Dense.identity(size, 1)), Dense.flat(moments), 4 * Math.sqrt(2.0 / count));
    }
}
