package org.curvewise.curves;

import org.curvewise.linalg.LogProduct;

/**
 * The ratio of multivariate gamma functions in the evidence for δ. A slice step needs it a dozen times in each sweep,
 * and a logarithm or a library's log Γ for each term would take a tenth of a small fit's time.
 */
public final class GammaRatios {
    /** From here on, the terms of Stirling's series that are left out add up to less than 1e-14. */
    private static final double STIRLING_FROM = 16;

    /** A product above this becomes a logarithm, so that it cannot overflow. */
    private static final double LARGEST_GROWTH = 1e50;

    private GammaRatios() {}

    /** Σⱼ log Γ((δ + n + j)/2)/Γ((δ + j)/2), over j below k. Each ratio is the one two before it times a fraction. */
    public static double logProduct(double delta, int curves, int leading) {
        double sum = 0;
        LogProduct fractions = new LogProduct();
        for (int first = 0; first < Math.min(2, leading); first++) {
            double low = (delta + first) / 2;
            double high = low + curves / 2.0;
            double term = logRatio(high, low);
            double growth = 1;
            for (int j = first; j < leading; j += 2) {
                if (growth > LARGEST_GROWTH) {
                    term += Math.log(growth);
                    growth = 1;
                }
                sum += term;
                fractions.times(growth);
                growth *= high++ / low++;
            }
        }
        return sum + fractions.log();
    }

    /** log Γ(high)/Γ(low). Both are first raised by Γ(x + 1) = xΓ(x), until Stirling's series holds. */
    private static double logRatio(double high, double low) {
        double above = high;
        double below = low;
        double raised = 1;
        double lowered = 1;
        while (below < STIRLING_FROM) {
            raised *= above++;
            lowered *= below++;
        }
        return stirling(above) - stirling(below) - Math.log(raised / lowered);
    }

    /** log Γ(x), less log √(2π). */
    private static double stirling(double x) {
        double square = 1 / (x * x);
        double series = 1 / 12.0 - square * (1 / 360.0 - square * (1 / 1260.0 - square * (1 / 1680.0 - square / 1188)));
        return (x - 0.5) * Math.log(x) - x + series / x;
    }
}
