package org.curvewise.linalg;

/**
 * Standard normal numbers, each a function of a key and of its place alone, so that any thread of any backend can make
 * any of them. {@code normals.cuh} does the same on a GPU.
 *
 * <p>A place gets its bits from SplitMix64 (Steele, Lea and Flood, 2014), with the key as the seed. The key's second
 * word, the tweak, is added between the two multiplications, so that two keys never give a shift of one sequence. The
 * bits then choose a point under a ziggurat (Marsaglia and Tsang, 2000). The one point in 230 that needs more bits
 * takes its first bits as a new key. Every step is integer arithmetic, a rounded product or {@link StrictMath}, so
 * every JVM gives the same numbers.
 */
public final class CountedNormals {
    private static final int LAYERS = 1024;

    /** Where the tail starts, and the area of each layer under exp(−x²/2), if the top layer is to end at the peak. */
    private static final double TAIL = 4.038849846109505;

    private static final double AREA = 0.0012263246463530852;
    private static final long STRIDE = 0x9e3779b97f4a7c15L;

    /** The half-width of each layer from the bottom up, and then zero. The bottom one is widened to hold the tail. */
    private static final double[] WIDTHS = new double[LAYERS + 1];

    /** The height of each layer's floor, and then of the peak. */
    private static final double[] FLOORS = new double[LAYERS + 1];

    static {
        FLOORS[1] = StrictMath.exp(-TAIL * TAIL / 2);
        WIDTHS[0] = AREA / FLOORS[1];
        WIDTHS[1] = TAIL;
        for (int layer = 2; layer < LAYERS; layer++) {
            FLOORS[layer] = FLOORS[layer - 1] + AREA / WIDTHS[layer - 1];
            WIDTHS[layer] = Math.sqrt(-2 * StrictMath.log(FLOORS[layer]));
        }
        FLOORS[LAYERS] = 1;
    }

    private CountedNormals() {}

    /** For a backend that makes the numbers itself: the widths, and then the floors. */
    public static double[] table() {
        double[] table = new double[2 * (LAYERS + 1)];
        System.arraycopy(WIDTHS, 0, table, 0, LAYERS + 1);
        System.arraycopy(FLOORS, 0, table, LAYERS + 1, LAYERS + 1);
        return table;
    }

    /** The number at a place, counting from 0. */
    public static double at(long key, long tweak, long place) {
        long bits = bits(key, tweak, place);
        double x = across(bits);
        return Math.abs(x) < WIDTHS[layer(bits) + 1] ? x : atEdge(bits, tweak);
    }

    static long bits(long key, long tweak, long place) {
        long z = key + (place + 1) * STRIDE;
        z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L + tweak;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    private static int layer(long bits) {
        return (int) bits & (LAYERS - 1);
    }

    private static double across(long bits) {
        return (double) (bits >> 11) * 0x1p-52 * WIDTHS[layer(bits)];
    }

    /** From above 0 to 1. */
    private static double uniform(long bits) {
        return (double) ((bits >>> 11) + 1) * 0x1p-53;
    }

    private static double atEdge(long first, long tweak) {
        long used = 0;
        for (long bits = first; ; bits = bits(first, tweak, used++)) {
            int layer = layer(bits);
            double x = across(bits);
            if (Math.abs(x) < WIDTHS[layer + 1]) {
                return x;
            }
            while (layer == 0) {
                double beyond = -StrictMath.log(uniform(bits(first, tweak, used++))) / TAIL;
                if (-2 * StrictMath.log(uniform(bits(first, tweak, used++))) > beyond * beyond) {
                    return Math.copySign(TAIL + beyond, x);
                }
            }
            double height = FLOORS[layer] + uniform(bits(first, tweak, used++)) * (FLOORS[layer + 1] - FLOORS[layer]);
            if (height < StrictMath.exp(-x * x / 2)) {
                return x;
            }
        }
    }
}
