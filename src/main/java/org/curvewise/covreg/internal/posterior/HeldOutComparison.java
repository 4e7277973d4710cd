package org.curvewise.covreg.internal.posterior;

import java.util.Optional;
import org.curvewise.Estimate;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.mcmc.Summaries;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;

/**
 * How much better rows that were held out are predicted by a covariance that changes than by a constant one. Equation
 * 34 of docs/methods/covreg.md.
 *
 * @param gain the sum over the rows of the difference in log density
 */
public record HeldOutComparison(double gain, double standardError) {
    private static final double CLEAR = 2;

    /** From each row's difference. */
    public static HeldOutComparison of(double[] gains) {
        Estimate each = Summaries.estimate(gains, 0.5);
        return new HeldOutComparison(gains.length * each.mean(), Math.sqrt(gains.length) * each.sd());
    }

    /** Whether the data show clearly that the covariance changes. */
    public boolean showsChange() {
        return gain > CLEAR * standardError;
    }

    public Optional<Warning> warning() {
        return showsChange()
                ? Optional.empty()
                : Optional.of(
                        Phrase.of("these data do not show that the covariance changes: on held-out rows, this model's"
                                        + " log density less that of a constant covariance is " + Wording.rounded(gain)
                                        + ", with a standard error of " + Wording.rounded(standardError)
                                        + ". Do not read much into its changes; ")
                                .then(Phrase.switchedOn("constant"))
                                .then(" fits the simpler model")
                                .as(WarningCode.NO_CHANGE));
    }
}
