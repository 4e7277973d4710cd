/**
 * The sampler of large maps, under Vecchia's approximation: the search for the covariances, and independent draws of
 * the functions by conjugate gradients.
 */
@NullMarked
package org.curvewise.anova.internal.sampler.vecchia;

import org.jspecify.annotations.NullMarked;
