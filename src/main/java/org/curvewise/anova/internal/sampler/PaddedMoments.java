package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.List;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/**
 * One chain's regression of curves with points of their own on a term whose weights change along them, by unweighted
 * least squares. Equation 44 of docs/methods/anova.md.
 *
 * <p>A random term has a regression for each level. Shapes are for r rows in a level, and w unknowns.
 */
final class PaddedMoments {
    private final Workspace workspace;
    private final List<PaddedResiduals> parts;
    private final JointRegression.Regression regression;

    /** The rows of each level, among the padded points of all curves. */
    private final Indices members;

    /** Each part's XᵢT, where T sums the knots of a bin, with working values weighed down; m x w for each curve. */
    private final List<Batch> binned = new ArrayList<>();

    /** UᵢXᵢT at all those points, with w columns, and each part's rows of that. */
    private final Batch coloured;

    private final List<Batch> partRows = new ArrayList<>();

    /** XT, and UXT, r x w for each level; and its residuals, r x 1. */
    private final Batch regressors;

    private final Batch levelColoured;
    private final Batch values;

    /** A = (XT)ᵀX, w x w for each level. */
    private final Batch grams;

    PaddedMoments(
            Workspace workspace,
            int term,
            List<PaddedResiduals> parts,
            JointRegression.Regression regression,
            Indices members,
            Batch bins) {
        this.workspace = workspace;
        this.parts = parts;
        this.regression = regression;
        this.members = members;
        int width = parts.get(0).varyingRegressors(term).columns();
        coloured = workspace.matrix(
                parts.stream()
                        .mapToInt(part -> part.varyingRegressors(term).stacked().rows())
                        .sum(),
                width);
        int first = 0;
        for (PaddedResiduals part : parts) {
            Batch own = part.varyingRegressors(term);
            Batch rows = coloured.rowRange(first, own.stacked().rows()).regroup(own.rows());
            workspace.copy(own, rows);
            partRows.add(rows);
            binned.add(workspace.allocate(own.count(), own.rows(), width));
            workspace.product(own, bins, binned.get(binned.size() - 1));
            part.weighSites(binned.get(binned.size() - 1));
            first += own.stacked().rows();
        }
        regressors = workspace.allocate(members.count(), members.length(), width);
        levelColoured = workspace.allocate(members.count(), members.length(), width);
        values = workspace.allocate(members.count(), members.length(), 1);
        grams = workspace.allocate(members.count(), width, width);
        workspace.gather(coloured, members, null, levelColoured);
        for (int i = 0; i < parts.size(); i++) {
            workspace.copy(binned.get(i), partRows.get(i));
        }
        workspace.gather(coloured, members, null, regressors);
        workspace.product(regressors.t(), levelColoured, grams);
    }

    /** The evidence of the residuals, which the parts write to the given column. */
    JointRegression.Regression gather(Batch column) {
        for (int i = 0; i < parts.size(); i++) {
            parts.get(i).colour(binned.get(i), partRows.get(i));
            parts.get(i).copyToColumn();
        }
        workspace.gather(coloured, members, null, levelColoured);
        workspace.gather(column, members, null, values);
        return regression.gatherMoments(grams, (covariance, moments) -> {
            workspace.product(levelColoured.t(), levelColoured, covariance);
            workspace.product(values.t(), regressors, moments);
        });
    }
}
