/** The errors of left-out values, their coverage, and the warnings when that fails. */
@NullMarked
package org.curvewise.check;

import org.jspecify.annotations.NullMarked;
