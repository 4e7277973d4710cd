/** The trial that {@code benchmarks/gpu-kit} packs. It needs nothing but Curvewise's own jar and libraries. */
@NullMarked
package org.curvewise.benchmarks.trial;

import org.jspecify.annotations.NullMarked;
