/** Domains, covariances and bases of Gaussian processes, and the search for a covariance. */
@NullMarked
package org.curvewise.gp;

import org.jspecify.annotations.NullMarked;
