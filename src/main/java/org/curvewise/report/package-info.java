/** Self-contained HTML reports. The classes here choose and thin the numbers, and scripts in the page draw them. */
@NullMarked
package org.curvewise.report;

import org.jspecify.annotations.NullMarked;
