/** Tells the formats apart, and reads the one in which the R and Python packages send tables. */
@NullMarked
package org.curvewise.io.internal.formats;

import org.jspecify.annotations.NullMarked;
