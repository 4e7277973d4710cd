/** The batched linear algebra interface that every model is written against. */
@NullMarked
package org.curvewise.linalg;

import org.jspecify.annotations.NullMarked;
