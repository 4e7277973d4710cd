/** Covariance regression: a mean and a covariance matrix that change with time, or with any predictors. */
@NullMarked
package org.curvewise.covreg;

import org.jspecify.annotations.NullMarked;
