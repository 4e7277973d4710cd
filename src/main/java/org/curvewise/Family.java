package org.curvewise;

/** The kind of values that curves have. */
public enum Family {
    /** Measurements with normal noise. */
    GAUSSIAN,
    /** Whole numbers from zero up, which may vary more than Poisson's and have many zeros. Curves are rates. */
    COUNT,
    /** 1 for yes and 0 for no. Curves are probabilities. */
    BINARY;

    /** Whether a value is possible. NaN, which is unobserved, always is. */
    public boolean accepts(double value) {
        return Double.isNaN(value)
                || switch (this) {
                    case GAUSSIAN -> true;
                    case COUNT -> value >= 0 && value == Math.rint(value) && value < 1e12;
                    case BINARY -> value == 0 || value == 1;
                };
    }

    /** Why a value that is not {@linkplain #accepts accepted} is refused, and what to do: the end of a sentence. */
    public String refusal() {
        return (this == BINARY
                        ? "but family(BINARY) takes only 0 and 1; "
                        : "but family(COUNT) takes only whole numbers from 0 to 1e12; ")
                + "leave out family(), or make that value missing";
    }
}
