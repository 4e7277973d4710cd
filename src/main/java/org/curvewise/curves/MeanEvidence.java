package org.curvewise.curves;

import java.util.Arrays;
import org.curvewise.gp.Domain;
import org.curvewise.gp.varying.ProcessFactors;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;

/**
 * What the data say about the mean curve, as a Gaussian likelihood for its values at some knots. Between knots the mean
 * is taken as linear; up to {@value #MOST_KNOTS} distinct times are all knots, so that nothing is lost.
 */
public final class MeanEvidence {
    private static final int MOST_KNOTS = 512;

    private final double[] knots;
    private final int[] leftKnot;
    private final double[] leftShare;
    private final double[] precision;
    private final double[] weighted;

    private MeanEvidence(ObservedCurves data, Domain domain) {
        double[] folded = Arrays.stream(data.times()).map(domain::fold).toArray();
        knots = Grids.thin(Grids.union(folded), MOST_KNOTS);
        leftKnot = new int[folded.length];
        leftShare = new double[folded.length];
        for (int i = 0; i < folded.length; i++) {
            int left = Math.min(knots.length - 2, Grids.floor(knots, folded[i]));
            leftKnot[i] = left;
            leftShare[i] = (knots[left + 1] - folded[i]) / (knots[left + 1] - knots[left]);
        }
        precision = new double[knots.length * knots.length];
        weighted = new double[knots.length];
    }

    /** The evidence if all values were independent, with a variance judged from neighbours in time. */
    static MeanEvidence independent(ObservedCurves data, Domain domain) {
        MeanEvidence evidence = new MeanEvidence(data, domain);
        double[] counts = data.counts();
        double[] sums = data.sumByTime(value -> value);
        double[] means = new double[sums.length];
        Arrays.setAll(means, i -> sums[i] / counts[i]);
        double squares = data.minus(means, 1).average(value -> value * value) * data.observations();
        double freedom = (double) data.observations() - means.length;
        for (int i = 1; i < means.length; i++) {
            if (counts[i] == 1 || counts[i - 1] == 1) {
                squares += Math.pow(means[i] - means[i - 1], 2) / (1 / counts[i] + 1 / counts[i - 1]);
                freedom++;
            }
        }
        double variance = squares / freedom + ObservedCurves.LEAST_VARIANCE;
        for (int i = 0; i < means.length; i++) {
            evidence.addPrecision(i, i, counts[i] / variance);
            evidence.addWeighted(i, sums[i] / variance);
        }
        return evidence;
    }

    /**
     * The evidence when each curve departs from the mean as the given process: generalised least squares. Equation 7 of
     * docs/methods/smooth.md.
     */
    static MeanEvidence correlated(Workspace workspace, ObservedCurves data, VaryingProcess process) {
        MeanEvidence evidence = new MeanEvidence(data, process.profiles().domain());
        VaryingProcess.AtTimes at = process.at(data.times());
        for (CurveBatch batch :
                CurveBatch.of(data.inPieces(ObservedCurves.LONGEST_PIECE, false).curves())) {
            ProcessFactors.forEach(workspace, at, batch.realisations(), (i, precision, from, solved) -> {
                int[] points = batch.curves().get(i).points();
                double weight = (double) batch.size() / batch.patterns();
                for (int j = 0; j < points.length; j++) {
                    evidence.addWeighted(points[j], solved[j]);
                    for (int k = 0; k < points.length && i < batch.patterns(); k++) {
                        evidence.addPrecision(points[j], points[k], weight * precision[from + j * batch.length() + k]);
                    }
                }
            });
        }
        return evidence;
    }

    /** The precision alone, if each curve's departure from the mean were known and only the noise were left. */
    public static MeanEvidence givenCurves(ObservedCurves data, VaryingProcess process) {
        MeanEvidence evidence = new MeanEvidence(data, process.profiles().domain());
        double[] sds = process.noiseSds(data.times());
        double[] counts = data.worth(sds);
        for (int i = 0; i < counts.length; i++) {
            evidence.addPrecision(i, i, counts[i] / (sds[i] * sds[i]));
        }
        for (ObservedCurve curve : data.curves()) {
            for (int j = 1; j < curve.length() && process.noiseRange() > 0; j++) {
                int before = curve.points()[j - 1];
                int own = curve.points()[j];
                double inherited = process.noiseCorrelation(data.times()[own] - data.times()[before]);
                double gain = inherited / ((1 - inherited) * (1 + inherited));
                evidence.addPrecision(before, before, gain * inherited / (sds[before] * sds[before]));
                evidence.addPrecision(own, own, gain * inherited / (sds[own] * sds[own]));
                evidence.addPrecision(before, own, -gain / (sds[before] * sds[own]));
                evidence.addPrecision(own, before, -gain / (sds[before] * sds[own]));
            }
        }
        return evidence;
    }

    private void addWeighted(int time, double value) {
        weighted[leftKnot[time]] += leftShare[time] * value;
        weighted[leftKnot[time] + 1] += (1 - leftShare[time]) * value;
    }

    private void addPrecision(int first, int second, double value) {
        int at = leftKnot[first] * knots.length + leftKnot[second];
        double upper = leftShare[first] * value;
        double lower = value - upper;
        precision[at] += upper * leftShare[second];
        precision[at + 1] += upper * (1 - leftShare[second]);
        precision[at + knots.length] += lower * leftShare[second];
        precision[at + knots.length + 1] += lower * (1 - leftShare[second]);
    }

    public double[] knots() {
        return knots;
    }

    /** The precision matrix Λ of the likelihood. */
    public double[] precision() {
        return precision;
    }

    /** Λ times the values that the likelihood favours. */
    double[] weighted() {
        return weighted;
    }
}
