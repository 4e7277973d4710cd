/** The command line: parse, call, print. */
@NullMarked
package org.curvewise.cli;

import org.jspecify.annotations.NullMarked;
