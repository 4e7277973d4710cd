/** The text of cells and columns, and how numbers, dates and durations are spelt in it. */
@NullMarked
package org.curvewise.io.internal.cells;

import org.jspecify.annotations.NullMarked;
