/** Excel workbooks. */
@NullMarked
package org.curvewise.io.internal.workbook;

import org.jspecify.annotations.NullMarked;
