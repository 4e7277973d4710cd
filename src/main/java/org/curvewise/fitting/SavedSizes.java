package org.curvewise.fitting;

import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.gp.Domain;
import org.curvewise.gp.varying.Splines;

/** Checks that the arrays of a saved fit belong together, which its checksum cannot show. */
public final class SavedSizes {
    /** The numbers in an estimate. */
    public static final long ESTIMATE = 4;

    private SavedSizes() {}

    /** Refuses a fit unless the named array has this length. */
    public static void requireLength(FitState state, String name, long length) {
        Object array = state.entries().get(name);
        require(array != null && Array.getLength(array) == length, name);
    }

    /** The same of an array that a fit may lack, or hold empty. */
    public static void requireLengthIfAny(FitState state, String name, long length) {
        Object array = state.entries().get(name);
        require(array == null || Array.getLength(array) == 0 || Array.getLength(array) == length, name);
    }

    /** Refuses a fit unless each entry of the named array is a position among so many things. */
    public static void requirePositions(FitState state, String name, int count) {
        require(Arrays.stream(state.ints(name)).allMatch(position -> position >= 0 && position < count), name);
    }

    /** Refuses a fit unless the named arrays hold only finite numbers, and at least one each. */
    public static void requireFinite(FitState state, String... names) {
        for (String name : names) {
            require(
                    state.doubles(name).length > 0
                            && Arrays.stream(state.doubles(name)).allMatch(Double::isFinite),
                    name);
        }
    }

    /** Checks the level of the intervals, and the standardisation. */
    public static void requireScales(FitState state) {
        requireFinite(state, "level", "units", "period");
        require(state.doubles("level")[0] > 0 && state.doubles("level")[0] < 1, "level");
        require(state.doubles("units")[1] > 0, "units");
    }

    /** Checks kept draws of so many values each. */
    public static void requireDraws(FitState state, String name, long size) {
        int count = state.ints(name + ".count")[0];
        require(count > 0, name + ".count");
        requireLength(state, name, count * size);
    }

    /** Checks the profiles that were saved under a name, if any were. */
    public static void requireProfiles(FitState state, String name, Domain domain) {
        if (state.has(name + ".knots")) {
            requireKnots(state, name + ".knots");
            for (String profile : List.of(".size", ".speed", ".noise")) {
                requireLength(state, name + profile, new Splines(domain, state.doubles(name + ".knots")).size());
                requireFinite(state, name + profile);
            }
        }
    }

    /** Checks that some knots are finite and in order. */
    public static void requireKnots(FitState state, String name) {
        requireFinite(state, name);
        double[] knots = state.doubles(name);
        require(IntStream.range(1, knots.length).allMatch(i -> knots[i] >= knots[i - 1]), name);
    }

    /** Refuses a fit unless something holds of the named array. */
    public static void require(boolean holds, String name) {
        InputException.require(
                holds,
                "the saved fit is damaged: '" + name + "' does not go with its other arrays. Copy it again, or fit"
                        + " again");
    }
}
