package org.curvewise.spark;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkThrowable;
import org.curvewise.InputException;

/** Finds bad input behind a failed job. Spark wraps whatever an executor throws in exceptions of its own. */
final class BadInput {
    /** The starts of Spark's names for faults in a file's content. A file that is out of reach is not among them. */
    private static final List<String> CONDITIONS = List.of(
            "MALFORMED_RECORD_IN_PARSING",
            "MALFORMED_CSV_RECORD",
            "CANNOT_READ_FILE_FOOTER",
            "FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER",
            "FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH");

    private BadInput() {}

    /** The error for the user, unless the failure has some other cause. */
    static Optional<InputException> behind(Exception failure) {
        String message = null;
        // The deepest of Spark's messages is the most exact.
        for (Throwable cause : ExceptionUtils.getThrowableList(failure)) {
            if (cause instanceof InputException ours) {
                return Optional.of(ours);
            } else if (cause instanceof SparkThrowable spark
                    && CONDITIONS.stream().anyMatch(Objects.requireNonNullElse(spark.getCondition(), "")::startsWith)) {
                message = "Spark cannot read the input: " + cause.getMessage();
            }
        }
        return Optional.ofNullable(message).map(text -> new InputException(text, failure));
    }
}
