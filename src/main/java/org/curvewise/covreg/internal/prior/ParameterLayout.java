package org.curvewise.covreg.internal.prior;

/**
 * The sizes of the model, and where things are in a kept draw: the weights, Θ, the noise variances, and the
 * coefficients of a {@link MeanModel}, if there is one.
 *
 * <p>The weights have a row for each function and a column for each basis function. The functions go factor by
 * factor: its column of ξ, and then its ψ. Θ is stored column by column, so it reads as Θᵀ, L x p.
 *
 * @param series p, the number of series
 * @param dictionary L, the number of columns of Θ
 * @param factors k, the number of latent factors
 * @param rank r, the number of basis functions
 * @param meanSize the number of the mean's coefficients, or zero under the paper's mean
 */
public record ParameterLayout(int series, int dictionary, int factors, int rank, int meanSize) {
    /** Whether there are over three series for each dictionary column, which then show the signals well. */
    public boolean hasManySeries() {
        return series > 3 * dictionary;
    }

    /** The layout of the paper's model. */
    public ParameterLayout(int series, int dictionary, int factors, int rank) {
        this(series, dictionary, factors, rank, 0);
    }

    /** Whether a function is a ψ that a mean of its own has replaced. */
    public boolean isHeldAtZero(int function) {
        return meanSize > 0 && function % (dictionary + 1) == dictionary;
    }

    /** The number of Gaussian processes, k(L + 1). */
    public int functions() {
        return factors * (dictionary + 1);
    }

    /** The number of their weights, which is also where Θ starts in a draw. */
    public int weights() {
        return functions() * rank;
    }

    /** Where the noise variances start in a draw. */
    public int noiseStart() {
        return weights() + dictionary * series;
    }

    /** Where the mean's coefficients start in a draw. */
    public int meanStart() {
        return noiseStart() + series;
    }

    /** The length of a draw. */
    public int size() {
        return meanStart() + meanSize;
    }

    /**
     * One series' row of Θξ, and last its mean, from a draw and the values of its functions at a point. Equation 3 of
     * docs/methods/covreg.md.
     */
    public void loadings(double[] draw, double[] functions, int member, double[] out) {
        out[factors] = 0;
        for (int h = 0, at = 0; h < factors; h++, at += dictionary + 1) {
            out[h] = 0;
            for (int l = 0; l < dictionary; l++) {
                out[h] += draw[weights() + l * series + member] * functions[at + l];
            }
            out[factors] += out[h] * functions[at + dictionary];
        }
    }

    /** The values of a draw's functions at a point, from the basis there. Equation 5 of docs/methods/covreg.md. */
    public void functions(double[] draw, double[] basis, double[] out) {
        for (int f = 0, at = 0; f < functions(); f++) {
            double sum = 0;
            for (int b = 0; b < rank; b++) {
                sum += draw[at++] * basis[b];
            }
            out[f] = sum;
        }
    }

    /** The covariance that two rows of Θξ give, without noise. Equation 3 of docs/methods/covreg.md. */
    public double sharedCovariance(double[] first, double[] second) {
        double sum = 0;
        for (int h = 0; h < factors; h++) {
            sum += first[h] * second[h];
        }
        return sum;
    }
}
