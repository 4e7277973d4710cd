package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.PointWeights;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.data.Weights;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.anova.internal.prior.Variation;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.curves.RowEvidence;
import org.curvewise.gp.Covariance;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.numeric.Sums;
import org.curvewise.random.Normals;

/**
 * The likelihood of curves that are observed at points of their own. Nothing unobserved is conditioned on: each curve
 * is whitened by the factor of its own error covariance, and a term's functions are then a Gaussian regression.
 */
final class OwnPoints implements ResidualLikelihood.Plan {
    private final int knots;
    private final Knots chosen;

    /** The place of each curve when they are listed group after group. */
    private final int[] places;

    private final Variation variation;
    private final List<PaddedCurves> lengthGroups = new ArrayList<>();

    /** The regression of each fixed term and remainder, and those of each random term, by number. */
    private final Map<Integer, JointRegression> fixed = new TreeMap<>();

    private final Map<Integer, LevelRegressions> random = new TreeMap<>();

    /** The terms and remainders whose weights change along the curves. */
    private final Map<Integer, Moments> byMoments = new TreeMap<>();

    private record Moments(JointRegression regression, Indices members, Batch bins) {}

    /** Sorts the curves into groups of similar length. The columns are the terms' weights, and the remainders'. */
    OwnPoints(
            Workspace workspace,
            StandardisedCurves data,
            double[] spreads,
            List<Weights> columns,
            SourceCovariance error,
            Knots chosen) {
        this.chosen = chosen;
        variation = error.source().variation();
        knots = chosen.indices().length;
        Map<Integer, List<Integer>> classes = new TreeMap<>();
        for (int i = 0; i < data.curves().size(); i++) {
            int length = data.curves().get(i).points().length;
            classes.computeIfAbsent(Integer.highestOneBit(Math.max(4, length) - 1), key -> new ArrayList<>())
                    .add(i);
        }
        Batch interpolation = chosen.interpolation(workspace);
        int[][] rowsOf = new int[data.curves().size()][];
        places = new int[rowsOf.length];
        int listed = 0;
        int row = 0;
        for (List<Integer> members : classes.values()) {
            PaddedCurves group = new PaddedCurves(
                    workspace,
                    data,
                    spreads,
                    columns,
                    members.stream().mapToInt(i -> i).toArray(),
                    chosen.indices(),
                    interpolation,
                    error);
            lengthGroups.add(group);
            for (int i : members) {
                rowsOf[i] = IntStream.range(row, row + data.curves().get(i).points().length)
                        .toArray();
                row += group.rows() / members.size();
                places[i] = listed++;
            }
        }
        for (int term = 0; term < columns.size(); term++) {
            if (columns.get(term) instanceof PointWeights own) {
                TermWeights.Levels levels = own.groups(rowsOf.length);
                byMoments.put(
                        term,
                        new Moments(
                                new JointRegression(workspace, levels.size(), own.slots(), knots),
                                LevelMeans.padded(workspace, LevelRegressions.rowsOfLevels(levels, rowsOf)),
                                chosen.bins(workspace, data, own.slots())));
            } else if (columns.get(term) instanceof TermWeights.ByLevel levels) {
                random.put(term, new LevelRegressions(workspace, levels, rowsOf));
            } else {
                fixed.put(
                        term,
                        new JointRegression(workspace, 1, columns.get(term).size(), knots));
            }
        }
    }

    @Override
    public ResidualLikelihood bind(Workspace workspace, Normals normals) {
        return new OwnResiduals(workspace, normals);
    }

    /** One chain's residuals, in groups of curves of similar length. */
    private final class OwnResiduals implements ResidualLikelihood {
        private final Workspace workspace;
        private final Normals normals;

        /** Uᵢ⁻ᵀWᵢ of all the curves, with a row of p for each of their padded points. */
        private final Batch whiteKnots;

        /** Their whitened residuals, as one column. */
        private final Batch whiteValues;

        private final List<PaddedResiduals> parts = new ArrayList<>();
        private final List<UnobservedErrors> unobserved = new ArrayList<>();
        private final Map<Integer, JointRegression.Regression> joint = new HashMap<>();
        private final Map<Integer, LevelRegressions.Regressions> byLevel = new HashMap<>();
        private final Map<Integer, PaddedMoments> moments = new HashMap<>();
        private Covariance error = Covariance.NONE;
        private Runnable errorDraw = this::drawMaternErrors;
        private boolean areErrorsDue;

        OwnResiduals(Workspace workspace, Normals normals) {
            this.workspace = workspace;
            this.normals = normals;
            int rows = lengthGroups.stream().mapToInt(PaddedCurves::rows).sum();
            whiteKnots = workspace.matrix(rows, knots);
            whiteValues = workspace.matrix(rows, 1);
            int first = 0;
            for (PaddedCurves group : lengthGroups) {
                PaddedResiduals part = new PaddedResiduals(
                        group,
                        workspace,
                        whiteKnots.rowRange(first, group.rows()),
                        whiteValues.rowRange(first, group.rows()));
                parts.add(part);
                unobserved.add(new UnobservedErrors(group, workspace, normals.random()));
                first += group.rows();
            }
            Batch priorFactor = workspace.matrix(knots, knots);
            byMoments.forEach((term, plan) -> moments.put(
                    term,
                    new PaddedMoments(
                            workspace,
                            term,
                            parts,
                            plan.regression.new Regression(workspace, normals, priorFactor),
                            plan.members,
                            plan.bins)));
            fixed.forEach((term, plan) -> joint.put(term, plan.new Regression(workspace, normals, priorFactor)));
            random.forEach((term, plan) -> byLevel.put(term, plan.new Regressions(workspace, normals, priorFactor)));
        }

        @Override
        public void addToResiduals(double multiple, int term, Batch functions) {
            parts.forEach(part -> part.add(multiple, term, functions));
        }

        @Override
        public void prepareError() {
            // Each trial whitens the residuals afresh.
        }

        @Override
        public DoubleSupplier ofError(Covariance stationary) {
            error = stationary;
            List<DoubleSupplier> ofParts = new ArrayList<>();
            for (PaddedResiduals part : parts) {
                ofParts.add(part.logLikelihood(stationary));
            }
            return Sums.later(ofParts);
        }

        @Override
        public LearntError learn(LearntCovariance covariance, Covariance centre) {
            Batch basis = workspace.matrix(chosen.pooled().size(), knots);
            try (Batch between = variation.between(workspace, centre, chosen.pooled())) {
                workspace.product(between, covariance.centre().whitening(), basis);
            }
            List<LearntOwnErrors.Group> groups = IntStream.range(0, parts.size())
                    .mapToObj(i -> new LearntOwnErrors.Group(lengthGroups.get(i), parts.get(i), unobserved.get(i)))
                    .toList();
            LearntOwnErrors own = new LearntOwnErrors(workspace, normals, covariance, centre, basis, groups, places);
            errorDraw = own::drawUnobserved;
            return own;
        }

        @Override
        public void prepareTerms() {
            parts.forEach(PaddedResiduals::whitenKnots);
        }

        @Override
        public Evidence gatherEvidence(int term) {
            LevelRegressions.Regressions levels = byLevel.get(term);
            if (levels == null) {
                return regress(term);
            }
            parts.forEach(PaddedResiduals::whitenToColumn);
            return levels.gather(whiteKnots, whiteValues);
        }

        @Override
        public Optional<RowEvidence> measureLevels(int term, Batch directions) {
            return Optional.ofNullable(byLevel.get(term)).map(levels -> {
                parts.forEach(PaddedResiduals::whitenToColumn);
                return levels.gather(whiteKnots, whiteValues).along(directions);
            });
        }

        @Override
        public void addEvidence(int remainder, TradeRegression regression) {
            regress(remainder).addTo(regression);
        }

        private JointRegression.Regression regress(int term) {
            PaddedMoments own = moments.get(term);
            return own == null ? Objects.requireNonNull(joint.get(term)).gather(term, parts) : own.gather(whiteValues);
        }

        @Override
        public void drawUnobservedErrors() {
            areErrorsDue = true;
        }

        private void drawMaternErrors() {
            for (int i = 0; i < parts.size(); i++) {
                unobserved.get(i).condition(error, parts.get(i).factors());
                unobserved.get(i).draw(parts.get(i).whitened(), null);
            }
        }

        /** No step reads these draws, so they are made only for a result. */
        private List<UnobservedErrors> drawnErrors() {
            if (areErrorsDue) {
                errorDraw.run();
                areErrorsDue = false;
            }
            return unobserved;
        }

        @Override
        public void errorSquares(double[] out) {
            Arrays.fill(out, 0, knots, 0);
            drawnErrors().forEach(part -> part.addSquares(out));
        }

        @Override
        public void imputed(List<Batch> functions, double[] out) {
            drawnErrors().forEach(part -> part.impute(functions, out));
        }

        @Override
        public void transfer(Snapshot snapshot) {
            parts.forEach(part -> part.transfer(snapshot));
        }
    }
}
