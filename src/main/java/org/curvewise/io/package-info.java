/** Tables in; results and saved fits out. */
@NullMarked
package org.curvewise.io;

import org.jspecify.annotations.NullMarked;
