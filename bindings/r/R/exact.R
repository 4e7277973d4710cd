# Java counts days or hours in doubles, and would give some values back changed. Their type therefore records them.

is_rounded <- function(column) {
  inherits(column, c("Date", "POSIXct", "difftime", "integer64"))
}

# The numbers that the cells of some values are read back as, before they get their type.
sent_numbers <- function(values) {
  cells <- encode(values)
  if (inherits(values, c("Date", "POSIXct"))) parse_seconds(cells) else parse_numbers(paste(cells, collapse = ","))
}

distinct_values <- function(column) {
  column <- column[!is.na(column)]
  column[!duplicated(identities(column))]
}

warn_of_merging <- function(column, name) {
  values <- if (is_rounded(column)) distinct_values(column)
  twin <- if (length(values) > 1) anyDuplicated(sent_numbers(values)) else 0
  if (twin > 0) {
    warn("'", name, "' has values near ", format(values[twin]), " that are too close to tell apart, and the results ",
         "give the first for all of them; subtract a starting value from the column, or round it")
  }
}

# The type that also gives back these values exactly, in preference to any that it knew.
keeping <- function(type, column) {
  if (!is_rounded(column) || !identical(type$type, type_of(column)$type) || all(is.na(column))) {
    return(type)
  }
  values <- distinct_values(column)
  if (inherits(values, "integer64")) {
    type$integer64 <- TRUE
    large <- any(abs(sent_numbers(values)) >= 2^53)
    type$exact <- if (large || !is.null(type$exact)) I(c(encode(values), unlist(type$exact)))
  } else if (!is.null(type$doubles) || any(as.numeric(as_labels(encode(values), type)) != as.numeric(values))) {
    type$doubles <- paste(c(number_text(as.numeric(values)), type$doubles), collapse = ",")
  }
  type
}

# The values that a type records, or NULL.
kept_values <- function(type) {
  if (!is.null(type$doubles)) {
    numbers <- parse_numbers(type$doubles)
    switch(type$type, date = .Date(numbers), datetime = .POSIXct(numbers), .difftime(numbers, units_of(type)))
  } else if (!is.null(type$exact) && gives_integer64(type)) {
    bit64::as.integer64(as.character(type$exact))
  }
}

units_of <- function(type) {
  c(type$units, "hours")[1]
}

gives_integer64 <- function(type) {
  isTRUE(type$integer64) && requireNamespace("bit64", quietly = TRUE)
}

# The user's own value in place of each one whose number stands for it.
restored <- function(values, numbers, type) {
  own <- kept_values(type)
  if (is.null(own)) {
    return(values)
  }
  places <- match(numbers, sent_numbers(own))
  replace(values, !is.na(places), own[places[!is.na(places)]])
}
