/** Fits each group of a DataFrame on Apache Spark. */
@NullMarked
package org.curvewise.spark;

import org.jspecify.annotations.NullMarked;
