/** Numerical routines that know nothing of models. */
@NullMarked
package org.curvewise.numeric;

import org.jspecify.annotations.NullMarked;
