/** Optimisers, solvers and small arithmetic that know nothing of a model. */
@NullMarked
package org.curvewise.numeric;

import org.jspecify.annotations.NullMarked;
