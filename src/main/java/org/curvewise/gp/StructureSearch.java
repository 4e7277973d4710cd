package org.curvewise.gp;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.curvewise.linalg.Correlation;

/**
 * Chooses the structure of a covariance. Each step climbs to the posterior mode under a richer structure, and keeps
 * that if the log posterior gains more than a price. It uses no random numbers, and knows nothing of how a likelihood
 * is worked out. Equation 3 of docs/methods/covariance.md.
 *
 * @param finest the shortest range that the data could tell from noise
 * @param extent the greatest distance between two points
 */
public record StructureSearch(double finest, double extent) {
    /** What further hyperparameters must gain. They make chains slower, so a small gain is not worth having. */
    public static final double PRICE = 10;

    /** What a higher order must gain. */
    private static final double ORDER_PRICE = 1;

    private static final double[] ORDERS = {2.5, 3.5, 5.5, 9.5};

    /** The ratio of one range to the next, on the ladder along which a second component is looked for. */
    private static final double RUNG = 3;

    /** The share of the first component's variance with which a finer one is tried. */
    private static final double FINE_SHARE = 0.05;

    /** A component that gives up its finest detail gets a range so many times as long. */
    private static final double LENGTHENING = 1.4;

    /** A mode of the hyperparameters' posterior, from which those under other structures can be reached. */
    public interface Mode<M extends Mode<M>> {
        Covariance covariance();

        /** The log posterior density there. */
        double height();

        /**
         * Climbs from the highest of some starts, which have one structure.
         *
         * @param wanted a height below which the top is of no interest
         */
        M climb(List<Covariance> starts, double wanted);
    }

    /**
     * Tries a second component: first by dividing the one that there is, and then at finer and finer ranges.
     *
     * @param second a component with the priors that the finer of the two is to have
     */
    public <M extends Mode<M>> M withSecondComponent(M plain, Component second) {
        if (plain.covariance().components().size() != 1) {
            return plain;
        }
        for (List<Covariance> starts :
                List.of(divisions(plain.covariance(), second), finerAdditions(plain.covariance(), second))) {
            M best = starts.isEmpty() ? plain : ifBetter(plain, starts, PRICE);
            if (!best.equals(plain)) {
                return best;
            }
        }
        return plain;
    }

    /** The one component becomes the finer of two, or gives its finest detail to one on the next rung. */
    private List<Covariance> divisions(Covariance plain, Component second) {
        Component own = plain.first();
        double variance = own.variance().value();
        double range = own.range().value();
        List<Covariance> starts = new ArrayList<>(withDetail(plain, second, 1 / RUNG));
        for (double longer = RUNG; longer == RUNG || longer * range < 2 * extent; longer *= RUNG) {
            starts.add(pair(
                    plain,
                    own.times(1 / RUNG, longer),
                    second.near((1 - 1 / RUNG) * variance, range / Math.sqrt(LENGTHENING))));
            starts.add(pair(plain, own.times(RUNG, longer), second.near(variance, range)));
        }
        return starts;
    }

    /** A finer component takes over the finest detail of the one that there is, or half of the nugget. */
    private List<Covariance> finerAdditions(Covariance plain, Component second) {
        double range = plain.first().range().value();
        Hyperparameter nugget = plain.nugget();
        List<Covariance> starts = new ArrayList<>();
        // The range of a stretched component lies midway between its longest and its shortest.
        double least = finest / Math.sqrt(plain.first().anisotropy().ratio());
        for (double shorter = 1 / (RUNG * RUNG); shorter * range > least; shorter /= RUNG) {
            starts.addAll(withDetail(plain, second, shorter));
            if (nugget != null) {
                starts.add(plain.plus(second.near(nugget.value() / 2, shorter * range))
                        .withNugget(nugget.times(0.5)));
            }
        }
        return starts;
    }

    /** A Matérn spectrum falls as σ²/ρ^2ν at high frequencies, so the first of these keeps the power that is there. */
    private static List<Covariance> withDetail(Covariance plain, Component second, double shorter) {
        Component own = plain.first();
        return DoubleStream.of(Math.pow(shorter, 2 * own.shape().order()), FINE_SHARE)
                .mapToObj(share -> pair(
                        plain,
                        own.times(1, LENGTHENING),
                        second.near(
                                share * own.variance().value(),
                                shorter * own.range().value())))
                .toList();
    }

    private static Covariance pair(Covariance plain, Component longer, Component finer) {
        return new Covariance(List.of(longer, finer), plain.nugget());
    }

    /**
     * Climbs a ladder of Matérn orders while that pays. A smoother process needs a shorter range for the same detail.
     */
    public <M extends Mode<M>> M withHigherOrder(M plain) {
        M best = plain;
        for (double order : ORDERS) {
            Covariance lower = best.covariance();
            if (order > lower.first().shape().order()) {
                Correlation shape = Correlation.matern(order);
                M higher = ifBetter(
                        best,
                        DoubleStream.of(0.15, 0.5, 1)
                                .mapToObj(shortening ->
                                        lower.map(each -> each.with(shape).times(1, Math.exp(-shortening))))
                                .toList(),
                        ORDER_PRICE);
                if (higher.equals(best)) {
                    break;
                }
                best = higher;
            }
        }
        return best;
    }

    /** Tries ranges that depend on the direction. */
    public <M extends Mode<M>> M withAnisotropy(M plain, Anisotropy allowed) {
        return allowed.isNone() || !plain.covariance().first().anisotropy().isNone()
                ? plain
                : ifBetter(plain, List.of(plain.covariance().map(each -> each.with(allowed))), PRICE);
    }

    /** Drops a nugget that does not earn its price. */
    public <M extends Mode<M>> M withoutNeedlessNugget(M rich) {
        return rich.covariance().hasNugget()
                ? ifBetter(rich, List.of(rich.covariance().withNugget(null)), -PRICE)
                : rich;
    }

    private static <M extends Mode<M>> M ifBetter(M present, List<Covariance> starts, double price) {
        double wanted = present.height() + price;
        M other = present.climb(starts, wanted);
        return other.height() > wanted ? other : present;
    }
}
