/** What a fit says in answer to a user's questions: group means, comparisons, findings and features. */
@NullMarked
package org.curvewise.anova.internal.results;

import org.jspecify.annotations.NullMarked;
