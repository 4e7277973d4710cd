package org.curvewise.anova;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.curvewise.gp.Normals;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;

/**
 * The likelihood of curves that are observed at points of their own. Nothing unobserved is conditioned on: each curve
 * is whitened by the factor of its own error covariance, and a term's functions are then one Gaussian regression.
 */
final class OwnPoints implements Likelihood.Plan {
    private final Covariances covariances;
    private final int knots;
    private final List<Cohort> cohorts = new ArrayList<>();
    private final List<Blocks> terms = new ArrayList<>();

    /**
     * What lays a term's functions side by side in one row.
     *
     * @param tiles the knots, once for each function
     * @param cuts each function's part of the row
     * @param mask 1 where two entries of the row belong to the same function
     */
    private record Blocks(Indices tiles, Indices cuts, Batch mask) {}

    /** Sorts the curves into cohorts of similar length. */
    OwnPoints(Workspace workspace, Sample sample, Design design, Covariances covariances, Knots grid) {
        this.covariances = covariances;
        knots = covariances.size();
        Map<Integer, List<Integer>> classes = new TreeMap<>();
        for (int i = 0; i < sample.curves().size(); i++) {
            int length = sample.curves().get(i).points().length;
            classes.computeIfAbsent(Integer.highestOneBit(Math.max(4, length) - 1), key -> new ArrayList<>())
                    .add(i);
        }
        Batch interpolation = grid.interpolation(workspace);
        classes.values()
                .forEach(members ->
                        cohorts.add(new Cohort(workspace, sample, design, members, grid.indices(), interpolation)));
        for (Term term : design.terms()) {
            int width = term.size() * knots;
            terms.add(new Blocks(
                    workspace.indices(
                            1, IntStream.range(0, width).map(i -> i % knots).toArray()),
                    workspace.indices(term.size(), IntStream.range(0, width).toArray()),
                    workspace.matrix(
                            width,
                            width,
                            IntStream.range(0, width * width)
                                    .mapToDouble(i -> i / width / knots == i % width / knots ? 1 : 0)
                                    .toArray())));
        }
    }

    @Override
    public Likelihood bind(Workspace workspace, Normals normals) {
        return new Bound(workspace, normals);
    }

    /** One chain's room for a term, whose functions are w·root for a standard normal row w. */
    private record Room(
            Batch information,
            Batch pull,
            Batch root,
            Batch half,
            Batch factor,
            Batch solved,
            Batch row,
            Batch cut,
            Batch functions) {}

    private final class Bound implements Likelihood {
        private final Workspace workspace;
        private final Normals normals;
        private final List<Cohort.Residuals> parts;
        private final List<Room> rooms = new ArrayList<>();
        private final Batch priorFactor;
        private double[] error = new double[0];

        Bound(Workspace workspace, Normals normals) {
            this.workspace = workspace;
            this.normals = normals;
            parts = cohorts.stream()
                    .map(cohort -> cohort.new Residuals(workspace, normals.random(), covariances))
                    .toList();
            priorFactor = workspace.matrix(knots, knots);
            for (Blocks term : terms) {
                int width = term.tiles().length();
                Supplier<Batch> square = () -> workspace.matrix(width, width);
                Supplier<Batch> row = () -> workspace.matrix(1, width);
                Batch cut = workspace.allocate(width / knots, 1, knots);
                rooms.add(new Room(
                        square.get(),
                        row.get(),
                        square.get(),
                        square.get(),
                        square.get(),
                        row.get(),
                        row.get(),
                        cut,
                        cut.stacked()));
            }
        }

        @Override
        public void addToResiduals(double multiple, int term, Batch functions) {
            parts.forEach(part -> part.add(multiple, term, functions));
        }

        @Override
        public double ofError(double[] point) {
            error = point;
            double sum = 0;
            for (Cohort.Residuals part : parts) {
                sum += part.logLikelihood(point);
            }
            return sum;
        }

        @Override
        public void fixError() {
            parts.forEach(Cohort.Residuals::whitenKnots);
        }

        @Override
        public void focus(int term) {
            Room room = rooms.get(term);
            for (int i = 0; i < parts.size(); i++) {
                parts.get(i).regress(term, terms.get(term).tiles(), i == 0 ? 0 : 1, room.information(), room.pull());
            }
        }

        @Override
        public double ofCovariance(int term, Batch covariance, double shift) {
            Blocks blocks = terms.get(term);
            Room room = rooms.get(term);
            if (workspace.cholesky(covariance, shift, priorFactor, null) > 0) {
                return Double.NEGATIVE_INFINITY;
            }
            workspace.gather(priorFactor, blocks.tiles(), blocks.tiles(), room.root());
            workspace.multiplyEntries(1, room.root(), blocks.mask(), 0, room.root());
            workspace.product(room.root().upper(), room.information(), room.half());
            workspace.product(
                    room.half(), room.root().upper().t(), room.factor().upper());
            if (workspace.cholesky(room.factor(), 1, room.factor(), null) > 0) {
                return Double.NEGATIVE_INFINITY;
            }
            workspace.product(room.pull(), room.root().t(), room.solved());
            workspace.solveRight(room.solved(), room.factor());
            return (workspace.squaredNorm(room.solved()) - workspace.logDeterminant(room.factor())) / 2;
        }

        @Override
        public void draw(int term, Batch covariance, double shift, Batch functions) {
            Room room = rooms.get(term);
            normals.fill(room.row());
            workspace.add(1, room.row(), room.solved());
            workspace.solveRight(room.solved(), room.factor().t());
            workspace.product(room.solved(), room.root().upper(), room.row());
            workspace.gather(room.row(), null, terms.get(term).cuts(), room.cut());
            workspace.copy(room.functions(), functions);
        }

        @Override
        public void complete(List<Batch> functions) {
            parts.forEach(part -> part.complete(error));
        }

        @Override
        public void errorSquares(double[] out) {
            Arrays.fill(out, 0, knots, 0);
            parts.forEach(part -> part.addSquares(out));
        }

        @Override
        public void imputed(List<Batch> functions, double[] out) {
            parts.forEach(part -> part.impute(functions, out));
        }

        @Override
        public void transfer(Snapshot snapshot) {
            parts.forEach(part -> part.transfer(snapshot));
        }
    }
}
