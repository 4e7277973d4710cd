/** Studies of speed and accuracy. */
@NullMarked
package org.curvewise.benchmarks;

import org.jspecify.annotations.NullMarked;
