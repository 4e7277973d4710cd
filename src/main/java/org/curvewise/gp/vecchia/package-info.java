/** Vecchia's approximation: neighbours, the sparse factor, and its likelihood. */
@NullMarked
package org.curvewise.gp.vecchia;

import org.jspecify.annotations.NullMarked;
