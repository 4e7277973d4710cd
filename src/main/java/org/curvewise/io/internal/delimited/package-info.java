/** Delimited text, in any encoding. */
@NullMarked
package org.curvewise.io.internal.delimited;

import org.jspecify.annotations.NullMarked;
