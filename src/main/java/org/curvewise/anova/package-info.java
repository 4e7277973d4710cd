/** Gaussian-process functional analysis of variance for curves and maps, after Kaufman and Sain. */
@NullMarked
package org.curvewise.anova;

import org.jspecify.annotations.NullMarked;
