/** The values as they were observed: their transforms, codes and outliers. */
@NullMarked
package org.curvewise.observation;

import org.jspecify.annotations.NullMarked;
