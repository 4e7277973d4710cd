/** Random streams, and draws from distributions. */
@NullMarked
package org.curvewise.random;

import org.jspecify.annotations.NullMarked;
