package org.curvewise.linalg.cuda;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

/** Marks a test class that runs on the {@link HostDouble}. */
@Retention(RetentionPolicy.RUNTIME)
@Tag(HostDouble.TAG)
@ExtendWith(HostDouble.class)
public @interface OnDouble {}
