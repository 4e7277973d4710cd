package org.curvewise.io;

import org.jspecify.annotations.Nullable;

/** The names of the columns that hold curves. Null stands for a column that is to be guessed, or that a table lacks. */
public record CurveColumns(
        @Nullable String id,
        @Nullable String time,
        @Nullable String value) {}
