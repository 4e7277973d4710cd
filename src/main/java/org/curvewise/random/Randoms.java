package org.curvewise.random;

import org.apache.commons.rng.RestorableUniformRandomProvider;
import org.apache.commons.rng.core.RandomProviderDefaultState;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.SharedStateContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.curvewise.InputException;

/** One stream of random numbers, for one thread at a time. Its whole state can be saved. */
public final class Randoms {
    private final RestorableUniformRandomProvider source;
    private final ZigguratSampler.NormalizedGaussian normal;

    private Randoms(RestorableUniformRandomProvider source) {
        this.source = source;
        this.normal = ZigguratSampler.NormalizedGaussian.of(source);
    }

    /** Stream {@code index} of a seed, for an index of 0 or more. Streams are 2<sup>128</sup> numbers apart. */
    public static Randoms stream(long seed, int index) {
        SplitMix64 mixer = new SplitMix64(seed);
        XoShiRo256PlusPlus source = new XoShiRo256PlusPlus(mixer.next(), mixer.next(), mixer.next(), mixer.next());
        for (int i = 0; i < index; i++) {
            source.jump();
        }
        return new Randoms(source);
    }

    /** A stream for work outside the chains, fixed by the seed and by a key that names the work. */
    public static Randoms keyed(long seed, long key) {
        return stream(mix(seed, key), 0);
    }

    /** A seed that depends on a seed and a key. */
    public static long mix(long seed, long key) {
        return new SplitMix64(new SplitMix64(seed).next() + key).next();
    }

    /** A uniform draw from [0, 1). */
    public double uniform() {
        return source.nextDouble();
    }

    /** A draw of 64 random bits. */
    long bits() {
        return source.nextLong();
    }

    /** A uniform draw from 0 to {@code bound - 1}. */
    public int index(int bound) {
        return source.nextInt(bound);
    }

    /** Puts some values in a random order. */
    public void shuffle(int[] values) {
        for (int i = values.length - 1; i > 0; i--) {
            int other = index(i + 1);
            int held = values[i];
            values[i] = values[other];
            values[other] = held;
        }
    }

    /** A standard normal draw. */
    public double normal() {
        return normal.sample();
    }

    /** Fills {@code values[from..to)} with standard normal draws. */
    public void normals(double[] values, int from, int to) {
        for (int i = from; i < to; i++) {
            values[i] = normal.sample();
        }
    }

    /** A sampler of the gamma distribution with rate 1, which draws from this stream and has no other state. */
    public SharedStateContinuousSampler gamma(double shape) {
        return AhrensDieterMarsagliaTsangGammaSampler.of(source, shape, 1);
    }

    /** Replaces a share of the values, chosen at random, by NaN. */
    public void hide(double[] values, double share) {
        InputException.require(share >= 0 && share < 1, "the missing share must be from 0 to below 1, not " + share);
        long left = Math.round(share * values.length);
        for (int i = 0; i < values.length; i++) {
            if (index(values.length - i) < left) {
                values[i] = Double.NaN;
                left--;
            }
        }
    }

    /** The stream's position. */
    public byte[] save() {
        return ((RandomProviderDefaultState) source.saveState()).getState();
    }

    /** Returns to a saved position. */
    public void restore(byte[] state) {
        source.restoreState(new RandomProviderDefaultState(state));
    }
}
