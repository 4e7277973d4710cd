/** What the messages of every layer share. */
@NullMarked
package org.curvewise.text;

import org.jspecify.annotations.NullMarked;
