/** Finds the header, the body and the footer among the rows of any format. */
@NullMarked
package org.curvewise.io.internal.table;

import org.jspecify.annotations.NullMarked;
