package org.curvewise.covreg;

/**
 * The sizes of the model, and where things are in a kept draw: the weights, Θ, and then the noise variances.
 *
 * <p>The weights have a row for each function and a column for each basis function. The functions go factor by
 * factor: its column of ξ, and then its ψ. Θ has a row for each dictionary element and a column for each series.
 */
record Shape(int series, int dictionary, int factors, int rank) {
    int functions() {
        return factors * (dictionary + 1);
    }

    int weights() {
        return functions() * rank;
    }

    int noise() {
        return weights() + dictionary * series;
    }

    int size() {
        return noise() + series;
    }

    /** One series' loadings, and last its mean, from a draw and the values of its functions at a point. */
    void loadings(double[] draw, double[] functions, int member, double[] out) {
        out[factors] = 0;
        for (int h = 0, at = 0; h < factors; h++, at += dictionary + 1) {
            out[h] = 0;
            for (int l = 0; l < dictionary; l++) {
                out[h] += draw[weights() + l * series + member] * functions[at + l];
            }
            out[factors] += out[h] * functions[at + dictionary];
        }
    }

    /** The values of a draw's functions at a point, from the basis there. */
    void functions(double[] draw, double[] basis, double[] out) {
        for (int f = 0, at = 0; f < functions(); f++) {
            double sum = 0;
            for (int b = 0; b < rank; b++) {
                sum += draw[at++] * basis[b];
            }
            out[f] = sum;
        }
    }

    /** The covariance that two rows of loadings give. */
    double shared(double[] first, double[] second) {
        double sum = 0;
        for (int h = 0; h < factors; h++) {
            sum += first[h] * second[h];
        }
        return sum;
    }
}
