/** Processes whose size, speed and noise change along a curve, with their likelihood and its derivatives. */
@NullMarked
package org.curvewise.gp.varying;

import org.jspecify.annotations.NullMarked;
