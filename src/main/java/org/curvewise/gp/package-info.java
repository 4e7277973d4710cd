/** Domains, the covariance that every model shares, the search for its structure, and bases. */
@NullMarked
package org.curvewise.gp;

import org.jspecify.annotations.NullMarked;
