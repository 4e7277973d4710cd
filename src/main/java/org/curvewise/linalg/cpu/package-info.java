/** The backend in pure Java: Vector API kernels, with a scalar twin. */
@NullMarked
package org.curvewise.linalg.cpu;

import org.jspecify.annotations.NullMarked;
