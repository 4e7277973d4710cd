/** The chain runner, convergence diagnostics, intervals and bands. */
@NullMarked
package org.curvewise.mcmc;

import org.jspecify.annotations.NullMarked;
