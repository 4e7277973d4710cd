package org.curvewise.covreg;

import org.curvewise.Preset;

/**
 * The priors, on standardised values.
 *
 * @param shrinkage a₁ and a₂: the shape of each step δ in the columns' precisions
 * @param freedom γ: the degrees of freedom of an entry of Θ
 * @param noiseShape a<sub>σ</sub>, of each noise precision's gamma prior
 * @param noiseRate b<sub>σ</sub>
 */
record Prior(double shrinkage, double freedom, double noiseShape, double noiseRate) {
    static Prior of(Preset preset) {
        return new Prior(2, 3, 1, preset == Preset.PAPER ? 0.1 : 0.02);
    }
}
