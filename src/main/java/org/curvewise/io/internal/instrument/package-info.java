/** The exports of plate readers. */
@NullMarked
package org.curvewise.io.internal.instrument;

import org.jspecify.annotations.NullMarked;
