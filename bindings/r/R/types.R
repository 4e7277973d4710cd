# R's vectors as cells of text and back again, with the types of bindings/README.md.

as_utf8 <- function(text) {
  # The C locale has no opinion on bytes beyond ASCII, and enc2utf8() would spell them out as <c3><a9>.
  if (is_ascii_locale()) {
    unmarked <- Encoding(text) == "unknown" & validUTF8(text)
    if (any(unmarked)) Encoding(text)[unmarked] <- "UTF-8"
  }
  enc2utf8(text)
}

# A vector that can be a column, or NULL. A matrix of one column, as scale() makes, counts as a vector.
# An integer64 is text, unless it is an `axis` of times or coordinates.
plain_column <- function(column, axis = FALSE) {
  if (inherits(column, "POSIXlt")) column <- as.POSIXct(column)
  if (inherits(column, "integer64") && !axis) column <- as.character(column)
  if (is.atomic(column) && length(column) == NROW(column) && !is.complex(column) && !is.raw(column)) {
    dim(column) <- NULL
    column
  }
}

type_of <- function(column) {
  if (is.factor(column)) {
    labels <- as_utf8(levels(column))
    list(type = "text", levels = as.list(labels[!is.na(labels)]), ordered = is.ordered(column))
  } else if (inherits(column, "Date")) {
    list(type = "date")
  } else if (inherits(column, "POSIXct")) {
    zone <- c(attr(column, "tzone"), "")[1]
    if (nzchar(zone)) list(type = "datetime", zone = zone) else list(type = "datetime", zone = "UTC", local = TRUE)
  } else if (inherits(column, "difftime")) {
    c(list(type = "duration", units = units(column)), if (is.integer(column)) list(whole = TRUE))
  } else if (inherits(column, "integer64")) {
    list(type = "integer")
  } else {
    list(type = switch(typeof(column), integer = "integer", double = "number", logical = "boolean", "text"))
  }
}

# What tells a vector's values apart. The bits of an integer64 may look like NaN.
identities <- function(column) {
  if (inherits(column, "integer64")) as.character(column) else as.vector(unclass(column))
}

# The cells of a vector. A missing value is an empty one.
encode <- function(column) {
  keys <- identities(column)
  distinct <- !duplicated(keys)
  values <- column[distinct]
  cells <- switch(
    type_of(column)$type,
    number = number_text(as.numeric(values)),
    duration = number_text(as.numeric(values, units = "hours")),
    date = instant_text(as.numeric(values) * 86400, all(as.numeric(values) %% 1 == 0, na.rm = TRUE)),
    datetime = instant_text(as.numeric(values), FALSE),
    as_utf8(as.character(values))
  )
  cells[is.na(values) | is.na(cells)] <- ""
  cells[match(keys, keys[distinct])]
}

# The shortest text that reads back as the same number.
number_text <- function(numbers) {
  text <- sprintf("%.15g", numbers + 0)
  rough <- which(is.finite(numbers))
  for (format in c("%.16g", "%.17g")) {
    rough <- rough[parse_numbers(paste(text[rough], collapse = ",")) != numbers[rough]]
    text[rough] <- sprintf(format, numbers[rough])
  }
  text
}

# as.numeric() gets the last bit of about one number in 15,000 wrong, and the JSON parser does not.
parse_numbers <- function(list) {
  list <- gsub("Inf", "1e999", list, fixed = TRUE)
  as.numeric(unlist(jsonlite::parse_json(paste0("[", list, "]"))))
}

instant_text <- function(seconds, date_alone) {
  whole <- floor(seconds)
  micros <- round((seconds - whole) * 1e6)
  clock <- as.POSIXlt(.POSIXct(whole + micros %/% 1e6, "UTC"))
  date <- sprintf("%04d-%02d-%02d", clock$year + 1900L, clock$mon + 1L, clock$mday)
  if (date_alone) {
    return(date)
  }
  fraction <- sub("\\.?0*$", "", sprintf(".%06.0f", micros %% 1e6))
  sprintf("%sT%02d:%02d:%02.0f%s", date, clock$hour, clock$min, clock$sec, fraction)
}

instant_pattern <- "^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\\.[0-9]+)?)?)?$"

parse_seconds <- function(cells) {
  distinct <- unique(cells)
  field <- function(first, last) {
    text <- substring(distinct, first, last)
    ifelse(nzchar(text), as.numeric(text), 0)
  }
  days <- as.numeric(as.Date(substr(distinct, 1, 10), "%Y-%m-%d"))
  (days * 86400 + field(12, 13) * 3600 + field(15, 16) * 60 + field(18, 40))[match(cells, distinct)]
}

# Labels in their type. A label that a factor lacks, as in new data, becomes a further level.
as_labels <- function(cells, type) {
  if (!is.null(type$levels)) {
    return(factor(cells, union(unlist(type$levels), cells[!is.na(cells)]), ordered = isTRUE(type$ordered)))
  }
  switch(
    c(type$type, "text")[1],
    integer = ,
    number = ,
    duration = as_label_numbers(cells, type),
    boolean = as.logical(cells),
    date = ,
    datetime = as_instants(cells, type),
    cells
  )
}

as_label_numbers <- function(cells, type) {
  distinct <- unique(cells[!is.na(cells)])
  numbers <- parse_numbers(paste(distinct, collapse = ","))
  # Python's whole numbers can be too long for a double to tell apart.
  if (type$type == "integer" && any(abs(numbers) >= 2^53)) cells else as_numbers(numbers[match(cells, distinct)], type)
}

as_numbers <- function(numbers, type) {
  if (identical(type$type, "duration")) {
    return(as_durations(numbers, type))
  }
  if (gives_integer64(type) && are_whole(numbers, 2^63)) {
    return(restored(bit64::as.integer64(numbers), numbers, type))
  }
  if (identical(type$type, "integer") && are_whole(numbers)) as.integer(numbers) else numbers
}

are_whole <- function(numbers, limit = 2^31) {
  all(numbers == trunc(numbers) & abs(numbers) < limit, na.rm = TRUE)
}

as_durations <- function(hours, type) {
  units <- units_of(type)
  # Ten minutes are no exact number of hours, and must not come back as 9.999999999999998.
  counts <- if (units == "hours") hours else signif(as.numeric(.difftime(hours, "hours"), units = units), 15)
  counts <- as.numeric(restored(.difftime(counts, units), hours, type))
  .difftime(if (isTRUE(type$whole) && are_whole(counts)) as.integer(counts) else counts, units)
}

# Dates or date-times: as the type says, or else as they look. They stay as text if the calendar lacks one.
as_instants <- function(cells, type) {
  seconds <- parse_seconds(cells)
  if (anyNA(seconds[!is.na(cells)])) {
    return(cells)
  }
  dates <- identical(type$type, "date") || (!identical(type$type, "datetime") && !any(grepl("T", cells, fixed = TRUE)))
  if (dates) {
    return(restored(.Date(seconds / 86400), seconds, type))
  }
  # R would misread a zone that is an offset, such as Python's "UTC+01:00".
  named <- is_text(type$zone) && !grepl("[0-9]:[0-9]", type$zone)
  restored(.POSIXct(seconds, if (isTRUE(type$local)) "" else if (named) type$zone else "UTC"), seconds, type)
}

# A column of a CSV file that holds numbers, times or text, whichever it looks like.
# Dates of a model's `calendar` stay as text, unless the user gave real dates.
as_measured <- function(csv, column, type = NULL, calendar = NULL) {
  numbers <- csv$numbers(column)
  dated <- isTRUE(type$type %in% c("date", "datetime"))
  if (!is.null(numbers) && !(all(is.na(numbers)) && dated)) {
    return(as_numbers(numbers, type))
  }
  cells <- csv$text(column)
  ordinary <- dated || is.null(calendar)
  if (ordinary && all(is.na(cells) | grepl(instant_pattern, cells))) as_instants(cells, type) else cells
}
