package org.curvewise.anova.internal.posterior;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Warning;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.data.StratumPrecision;
import org.curvewise.anova.internal.prior.MissedFeatures;
import org.curvewise.anova.internal.prior.PriorCovariances;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.anova.internal.sampler.PreparedModel;
import org.curvewise.anova.internal.sampler.StartingState;
import org.curvewise.gp.Covariance;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;

/** The precision of the contrasts of curves on one grid, with the parameters at their modes. */
final class DensePrecision {
    private final Workspace workspace;
    private final PreparedModel.Frame frame;
    private final StartingState draw;
    private final Strata strata;
    private final List<SourceCovariance> sources;
    private final int points;
    private final List<double[]> functions;

    /** The curves' values. Where one lacks a point, it has what the pilot's draw and its other errors predict. */
    private final List<double[]> curves;

    private DensePrecision(Workspace workspace, PreparedModel.Frame frame, StartingState draw) {
        this.workspace = workspace;
        this.frame = frame;
        this.draw = draw;
        strata = Strata.ofFixedTerms(frame.design());
        PriorCovariances shared = new PriorCovariances(
                workspace, frame.knots().locations(), frame.prior().shape());
        sources = draw.priors().stream().map(shared::of).toList();
        points = shared.size();
        functions = draw.functions().stream().map(double[]::clone).toList();
        IntStream.range(0, functions.size())
                .forEach(term -> draw.priors().get(term).spreadOut(functions.get(term)));
        double[] error = new double[strata.error() + 1];
        error[strata.error()] = 1;
        double[] precision = precision(error);
        curves = IntStream.range(0, draw.data().curves().size())
                .mapToObj(curve -> completed(curve, precision))
                .toList();
    }

    /**
     * The warnings of {@link MissedFeatures}. There are none where curves share too few of their points, or a covariate
     * varies.
     */
    static List<Warning> missedFeatures(Workspace workspace, PreparedModel.Frame frame, StartingState draw) {
        StandardisedCurves data = draw.data();
        if (!frame.knots().areAllPoints()
                || frame.design().anyVaries()
                || !MapGrid.suits(data)
                || data.curves().stream().anyMatch(StandardisedCurves.Curve::repeatsAPoint)) {
            return List.of();
        }
        DensePrecision dense = new DensePrecision(workspace, frame, draw);
        try (Workers alone = new Workers(1)) {
            return new MissedFeatures(frame.design(), MapGrid.of(data), new double[0], dense.strata, dense::of, alone)
                    .warnings();
        }
    }

    /** The inverse of a weighted sum of the sources' covariances. */
    private double[] precision(double[] weights) {
        try (Batch sum = workspace.constant(points, points, 0);
                Batch own = workspace.matrix(points, points);
                Batch spare = workspace.matrix(points, points);
                Batch inverse = workspace.identity(points)) {
            double shift = 0;
            for (int source = 0; source < weights.length; source++) {
                if (weights[source] > 0) {
                    Covariance mode = draw.modes().get(source).mode();
                    shift += weights[source] * sources.get(source).build(workspace, mode, own, spare);
                    workspace.add(weights[source], own, sum.upper());
                }
            }
            workspace.factor(sum, shift, spare);
            workspace.solveFactored(inverse, spare);
            return workspace.download(inverse);
        }
    }

    private double[] completed(int index, double[] errorPrecision) {
        StandardisedCurves.Curve curve = draw.data().curves().get(index);
        if (curve.points().length == points) {
            return curve.values();
        }
        double[] values = new double[points];
        for (int term = 0; term < strata.error(); term++) {
            frame.design().weights(term).select(new int[] {index}).addTo(1, functions.get(term), points, values);
        }
        double[] errors = new double[points];
        BitSet lacking = new BitSet();
        lacking.set(0, points);
        for (int j = 0; j < curve.points().length; j++) {
            int point = curve.points()[j];
            errors[point] = curve.values()[j] - values[point];
            values[point] = curve.values()[j];
            lacking.clear(point);
        }
        int[] holes = lacking.stream().toArray();
        double[] changes = solveAt(holes, errorPrecision, errors);
        IntStream.range(0, holes.length).forEach(hole -> values[holes[hole]] -= changes[hole]);
        return values;
    }

    /** (eΛ)ₕΛₕₕ⁻¹. */
    private double[] solveAt(int[] holes, double[] precision, double[] errors) {
        int size = holes.length;
        double[] entries = new double[size * size];
        Arrays.setAll(entries, at -> precision[holes[at / size] * points + holes[at % size]]);
        double[] scores = Arrays.stream(holes)
                .mapToDouble(hole -> rowTimes(precision, hole, errors))
                .toArray();
        try (Batch block = workspace.matrix(size, size, entries);
                Batch factor = workspace.matrix(size, size);
                Batch row = workspace.matrix(1, size, scores)) {
            workspace.factor(block, 0, factor);
            workspace.solveFactored(row, factor);
            return workspace.download(row);
        }
    }

    private double rowTimes(double[] matrix, int row, double[] vector) {
        double sum = 0;
        for (int column = 0; column < points; column++) {
            sum += matrix[row * points + column] * vector[column];
        }
        return sum;
    }

    private double quadratic(double[] matrix, double[] vector) {
        return IntStream.range(0, points)
                .filter(row -> vector[row] != 0)
                .mapToDouble(row -> vector[row] * rowTimes(matrix, row, vector))
                .sum();
    }

    private StratumPrecision of(Strata.Stratum stratum) {
        double[] whole = precision(stratum.weights());
        double[] noise = precision(stratum.noiseWeights());
        return new StratumPrecision() {
            @Override
            public List<double[]> scores() {
                return Strata.combine(strata.contrasts(stratum), curves).stream()
                        .map(contrast -> IntStream.range(0, points)
                                .mapToDouble(row -> rowTimes(whole, row, contrast))
                                .toArray())
                        .toList();
            }

            @Override
            public double[] diagonal() {
                return IntStream.range(0, points)
                        .mapToDouble(point -> whole[point * (points + 1)])
                        .toArray();
            }

            @Override
            public double information(int contrast, double[] shape) {
                return quadratic(whole, shape);
            }

            @Override
            public double noiseInformation(double[] shape) {
                return quadratic(noise, shape);
            }
        };
    }
}
