/** Timings of the backend's operations beside other libraries. */
@NullMarked
package org.curvewise.benchmarks.kernels;

import org.jspecify.annotations.NullMarked;
