/** What the models of curves share. */
@NullMarked
package org.curvewise.curves;

import org.jspecify.annotations.NullMarked;
