/** What every model shares with its callers: settings, estimates, tables and errors. */
@NullMarked
package org.curvewise;

import org.jspecify.annotations.NullMarked;
