/** Surfaces on a basis of piecewise linear nodal functions: compression, clustering, restoration and classification. */
@NullMarked
package org.curvewise.surfaces;

import org.jspecify.annotations.NullMarked;
