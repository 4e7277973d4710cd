package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.gp.Domain;

/**
 * Checks calibrated intervals on values that the calibration has not seen. The curves are dealt into two folds, and
 * each fold is judged by a {@link Calibration} that was learnt from the other.
 *
 * @param judges the calibration that judges each fold
 */
public record CrossCheck(List<Calibration> judges) {
    /** The check of intervals that are not calibrated. */
    public static final CrossCheck NONE = new CrossCheck(List.of(Calibration.NONE));

    private static final int FOLDS = 2;

    /** The check of at least two curves with values. */
    public static CrossCheck of(List<LeaveOneOut> curves, Domain domain, double level) {
        int[] folds = deal(curves, FOLDS);
        return new CrossCheck(IntStream.range(0, FOLDS)
                .mapToObj(fold -> Calibration.of(
                        IntStream.range(0, folds.length)
                                .filter(i -> folds[i] != fold)
                                .mapToObj(curves::get)
                                .toList(),
                        domain,
                        level,
                        0))
                .toList());
    }

    /** Curves are dealt in the order of their levels, which neither the rows' order nor the labels can change. */
    private static int[] deal(List<LeaveOneOut> curves, int count) {
        double[] levels = curves.stream()
                .mapToDouble(
                        curve -> Arrays.stream(curve.departures()).average().orElse(Double.NaN))
                .toArray();
        List<Integer> order = IntStream.range(0, levels.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> levels[i]))
                .toList();
        int[] folds = new int[levels.length];
        IntStream.range(0, folds.length).forEach(rank -> folds[order.get(rank)] = rank % count);
        return folds;
    }

    /** Which values, curve after curve, lie inside their intervals when they are left out. */
    BitSet covered(List<LeaveOneOut> curves, double level) {
        int[] folds = deal(curves, judges.size());
        BitSet covered = new BitSet();
        int at = 0;
        for (int i = 0; i < folds.length; i++) {
            LeaveOneOut curve = curves.get(i);
            Calibration judge = judges.get(folds[i]);
            double[] ends = judge.predictiveEnds(level);
            for (int j = 0; j < curve.errors().length; j++) {
                double error =
                        curve.standardised(j) / judge.widening(curve, j, curve.departures()[j], curve.times()[j]);
                covered.set(at++, error >= ends[0] && error <= ends[1]);
            }
        }
        return covered;
    }

    void save(FitState state) {
        for (int fold = 0; fold < FOLDS && judges.size() == FOLDS; fold++) {
            judges.get(fold).save(state, "check" + fold);
        }
    }

    /** A fit of 0.2.0 has no folds, and keeps the check that it was saved with: that of its own calibration. */
    static CrossCheck restore(FitState state, Calibration own) {
        return new CrossCheck(
                state.has("check0.tails")
                        ? IntStream.range(0, FOLDS)
                                .mapToObj(fold -> Calibration.restore(state, "check" + fold, own.domain()))
                                .toList()
                        : List.of(own));
    }
}
