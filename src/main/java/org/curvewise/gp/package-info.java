/** Gaussian-process building blocks: domains, kernels, low-rank bases and random draws. */
@NullMarked
package org.curvewise.gp;

import org.jspecify.annotations.NullMarked;
