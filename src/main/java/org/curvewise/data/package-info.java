/** Immutable input data. */
@NullMarked
package org.curvewise.data;

import org.jspecify.annotations.NullMarked;
