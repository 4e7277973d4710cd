package org.curvewise.anova;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.gp.Normals;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * The likelihood of curves on one grid, with the values that some lack drawn from their conditional.
 *
 * <p>The residuals' projection on a term's column j is its free function plus an independent N(0, Σ/λⱼ) error. So its
 * marginal likelihood takes one factorisation for each distinct λ, and just one in a balanced design.
 */
final class CommonGrid implements Likelihood.Plan {
    private final Sample sample;
    private final Covariances covariances;
    private final int curves;
    private final int points;
    private final Batch values;
    private final Batch identity;
    private final Batch ones;
    private final List<Columns> terms = new ArrayList<>();
    private final @Nullable Holes holes;

    /**
     * A term's columns of the design, with its free functions in groups of equal λ.
     *
     * @param spreads 1/√λ for each function
     * @param members the functions of each group
     * @param places each function's row among the padded groups
     */
    private record Columns(
            Batch weights, Batch spreads, double[] information, int[] sizes, Indices members, Indices places) {}

    CommonGrid(Workspace workspace, Sample sample, Design design, Covariances covariances) {
        this.sample = sample;
        this.covariances = covariances;
        curves = sample.curves().size();
        points = covariances.size();
        double[] grid = new double[curves * points];
        for (int i = 0; i < curves; i++) {
            Sample.Curve curve = sample.curves().get(i);
            for (int j = 0; j < curve.points().length; j++) {
                grid[i * points + curve.points()[j]] = curve.values()[j];
            }
        }
        values = workspace.matrix(curves, points, grid);
        identity = workspace.identity(points);
        ones = workspace.constant(1, curves, 1);
        for (int term = 0; term < design.terms().size(); term++) {
            terms.add(columns(workspace, design.weights(term), design.information(term)));
        }
        holes = sample.observations() < grid.length ? new Holes(workspace, sample) : null;
    }

    private Columns columns(Workspace workspace, double[] weights, double[] information) {
        List<List<Integer>> groups = new ArrayList<>();
        for (int j = 0; j < information.length; j++) {
            if (j == 0 || Math.abs(information[j] / information[j - 1] - 1) > 1e-9) {
                groups.add(new ArrayList<>());
            }
            groups.get(groups.size() - 1).add(j);
        }
        int[] sizes = groups.stream().mapToInt(List::size).toArray();
        int height = Arrays.stream(sizes).max().orElse(1);
        int[] members = IntStream.range(0, sizes.length * height)
                .map(i ->
                        i % height < sizes[i / height] ? groups.get(i / height).get(i % height) : -1)
                .toArray();
        return new Columns(
                workspace.matrix(curves, information.length, weights),
                workspace.matrix(
                        information.length,
                        1,
                        Arrays.stream(information)
                                .map(value -> 1 / Math.sqrt(value))
                                .toArray()),
                groups.stream().mapToDouble(group -> information[group.get(0)]).toArray(),
                sizes,
                workspace.indices(sizes.length, members),
                workspace.indices(
                        1,
                        IntStream.range(0, members.length)
                                .filter(i -> members[i] >= 0)
                                .toArray()));
    }

    @Override
    public Likelihood bind(Workspace workspace, Normals normals) {
        return new Bound(workspace, normals);
    }

    /** One chain's room for a term. */
    private record Room(
            Batch estimates,
            Batch noise,
            Batch scratch,
            Batch grouped,
            Batch stacked,
            Batch factors,
            List<Batch> eachFactor) {}

    private final class Bound implements Likelihood {
        private final Workspace workspace;
        private final Normals normals;
        private final Batch residuals;
        private final Batch whitened;
        private final Batch error;
        private final Batch errorFactor;
        private final Batch priorFactor;
        private final Batch row;
        private final List<Room> rooms = new ArrayList<>();
        private final Holes.@Nullable Filler filler;
        private final double[] logs;
        private double[] completed = new double[0];

        Bound(Workspace workspace, Normals normals) {
            this.workspace = workspace;
            this.normals = normals;
            residuals = workspace.matrix(curves, points);
            workspace.copy(values, residuals);
            whitened = workspace.matrix(curves, points);
            error = workspace.matrix(points, points);
            errorFactor = workspace.matrix(points, points);
            priorFactor = workspace.matrix(points, points);
            row = workspace.matrix(1, points);
            logs = new double
                    [terms.stream().mapToInt(term -> term.sizes().length).max().orElse(1)];
            Batch factors = workspace.allocate(logs.length, points, points);
            for (Columns term : terms) {
                int size = term.weights().columns();
                int groups = term.sizes().length;
                Batch grouped = workspace.allocate(groups, term.members().length(), points);
                rooms.add(new Room(
                        workspace.matrix(size, points),
                        workspace.matrix(size, points),
                        workspace.matrix(size, points),
                        grouped,
                        grouped.stacked(),
                        factors.slice(0, groups),
                        IntStream.range(0, groups)
                                .mapToObj(group -> factors.slice(group, 1))
                                .toList()));
            }
            filler = holes == null ? null : holes.new Filler(workspace, normals, whitened);
        }

        @Override
        public void addToResiduals(double multiple, int term, Batch functions) {
            workspace.product(multiple, terms.get(term).weights(), functions, 1, residuals);
        }

        @Override
        public double ofError(double[] point) {
            workspace.add(
                    covariances.build(workspace, Term.Kind.FACTOR, point, error, errorFactor), identity, error.upper());
            if (workspace.cholesky(error, 0, errorFactor, null) > 0) {
                return Double.NEGATIVE_INFINITY;
            }
            workspace.copy(residuals, whitened);
            workspace.solveRight(whitened, errorFactor);
            return -(curves * workspace.logDeterminant(errorFactor) + workspace.squaredNorm(whitened)) / 2;
        }

        @Override
        public void fixError() {
            // The last trial left all that is needed.
        }

        @Override
        public void focus(int term) {
            Columns columns = terms.get(term);
            Batch estimates = rooms.get(term).estimates();
            workspace.product(columns.weights().t(), residuals, estimates);
            workspace.multiplyEntries(1, estimates, columns.spreads(), 0, estimates);
            workspace.multiplyEntries(1, estimates, columns.spreads(), 0, estimates);
        }

        @Override
        public double ofCovariance(int term, Batch covariance, double shift) {
            Columns columns = terms.get(term);
            Room room = rooms.get(term);
            for (int group = 0; group < columns.sizes().length; group++) {
                workspace.combine(
                        1,
                        covariance,
                        1 / columns.information()[group],
                        error,
                        room.eachFactor().get(group).upper());
            }
            if (workspace.cholesky(room.factors(), shift, room.factors(), null) > 0) {
                return Double.NEGATIVE_INFINITY;
            }
            workspace.gather(room.estimates(), columns.members(), null, room.grouped());
            workspace.solveRight(room.grouped(), room.factors());
            workspace.logDeterminants(room.factors(), logs);
            double deviance = workspace.squaredNorm(room.stacked());
            for (int group = 0; group < columns.sizes().length; group++) {
                deviance += columns.sizes()[group] * logs[group];
            }
            return -deviance / 2;
        }

        /** Corrects a draw from the prior by what it fails to explain, which inverts no prior covariance. */
        @Override
        public void draw(int term, Batch covariance, double shift, Batch functions) {
            Columns columns = terms.get(term);
            Room room = rooms.get(term);
            Batch misfit = room.scratch();
            workspace.factor(covariance, shift, priorFactor);
            normals.fill(room.noise());
            workspace.product(room.noise(), priorFactor.upper(), functions);
            normals.fill(room.noise());
            workspace.multiplyEntries(1, room.noise(), columns.spreads(), 0, room.noise());
            workspace.combine(1, room.estimates(), -1, functions, misfit);
            workspace.product(-1, room.noise(), errorFactor.upper(), 1, misfit);
            workspace.gather(misfit, columns.members(), null, room.grouped());
            workspace.solveFactored(room.grouped(), room.factors());
            workspace.gather(room.stacked(), columns.places(), null, misfit);
            workspace.product(misfit, priorFactor.upper().t(), room.noise());
            workspace.product(1, room.noise(), priorFactor.upper(), 1, functions);
        }

        @Override
        public void complete(List<Batch> functions) {
            if (filler != null) {
                filler.redraw(residuals, errorFactor, identity);
            }
        }

        @Override
        public void errorSquares(double[] out) {
            workspace.multiplyEntries(1, residuals, residuals, 0, whitened);
            workspace.product(ones, whitened, row);
            workspace.download(row, out);
        }

        @Override
        public void imputed(List<Batch> functions, double[] out) {
            if (completed.length == 0) {
                completed = new double[curves * points];
            }
            workspace.copy(residuals, whitened);
            for (int term = 0; term < terms.size(); term++) {
                workspace.product(1, terms.get(term).weights(), functions.get(term), 1, whitened);
            }
            workspace.download(whitened, completed);
            for (int i = 0, at = 0; i < curves; i++) {
                for (int gap : sample.curves().get(i).gaps()) {
                    out[at++] = completed[i * points + gap];
                }
            }
        }

        @Override
        public void transfer(Snapshot snapshot) {
            snapshot.batch(workspace, residuals);
        }
    }
}
