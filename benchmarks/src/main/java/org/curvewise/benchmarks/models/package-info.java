/** Each model on its paper's simulations and on real data. */
@NullMarked
package org.curvewise.benchmarks.models;

import org.jspecify.annotations.NullMarked;
