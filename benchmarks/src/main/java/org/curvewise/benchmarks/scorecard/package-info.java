/** The scorecard of all four models. It uses only the promised API, so that it runs on the jar of any release. */
@NullMarked
package org.curvewise.benchmarks.scorecard;

import org.jspecify.annotations.NullMarked;
