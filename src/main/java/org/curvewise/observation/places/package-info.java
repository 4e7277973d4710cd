/** Points that are one place, although they were written in two ways. */
@NullMarked
package org.curvewise.observation.places;

import org.jspecify.annotations.NullMarked;
