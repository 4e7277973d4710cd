/** Joint smoothing of curves, with their mean and covariance (Yang, Zhu and Cox). */
@NullMarked
package org.curvewise.smooth;

import org.jspecify.annotations.NullMarked;
