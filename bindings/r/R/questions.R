# What the user asks of a fit, as the command line's text: a window, controls and planned contrasts.

# `type` is that of the times. It is NULL if they come from a file.
window_text <- function(window, type) {
  if (is.null(window)) {
    return(NULL)
  }
  ends <- plain_column(window, axis = TRUE)
  require_that(length(ends) == 2 && !anyNA(ends) && !is.logical(ends) && !is.factor(ends),
               "`window` must be a start and an end, as in c(2, 24)")
  require_window_kind(ends, type)
  require_that(is.character(ends) || (all(is.finite(ends)) && ends[1] < ends[2]),
               "`window` must have a finite start and a later end")
  paste(encode(ends), collapse = ",")
}

# Java would take a number for days since 1970 or for hours, and a date for its number of days.
require_window_kind <- function(ends, type) {
  require_that(!is.null(type) || !inherits(ends, "difftime"),
               "`window` can be durations only if the times are durations in memory")
  require_same_kind(ends, type, "window")
  if (isTRUE(type$type %in% c("date", "datetime"))) {
    require_that(!is.numeric(ends), "the fit's times are dates or date-times, so `window` cannot be numbers")
  } else if (isTRUE(type$type %in% c("number", "integer"))) {
    require_that(is.numeric(ends), "the fit's times are numbers, so `window` must be numbers")
  }
}

with_comparisons <- function(options) {
  options$control <- control_text(options[["control"]])
  options$contrast <- contrast_text(options[["contrast"]])
  options
}

# The names of a vector or a list, which are empty where it has none.
names_or_blanks <- function(values) {
  names <- if (is.null(names(values))) character(length(values)) else as_utf8(names(values))
  replace(names, is.na(names), "")
}

control_text <- function(control) {
  terms <- names_or_blanks(control)
  require_that((is.null(control) || is.atomic(control) || is.list(control)) && all(nzchar(terms)),
               "`control` must name each term with its level, as in c(dose = \"none\")")
  require_that(!anyDuplicated(terms), "`control` names the term '", terms[anyDuplicated(terms)], "' twice")
  vapply(seq_along(control), function(k) {
    level <- plain_column(control[[k]])
    require_that(length(level) == 1 && nzchar(encode(level)), "`control` must give one level for '", terms[k], "'")
    paste0(terms[k], "=", encode(level))
  }, "")
}

contrast_text <- function(contrast) {
  usage <- "`contrast` must be a list of terms with weights, as in list(dose = c(low = 0.5, high = 0.5, none = -1))"
  require_that(is.null(contrast) || is.character(contrast) || is.list(contrast), usage)
  terms <- names_or_blanks(contrast)
  vapply(seq_along(contrast), function(k) {
    if (nzchar(terms[k])) {
      return(weighted_text(terms[k], contrast[[k]]))
    }
    require_that(is_text(contrast[[k]]), usage)
    as_utf8(contrast[[k]])
  }, "")
}

weighted_text <- function(term, weights) {
  levels <- names_or_blanks(weights)
  require_that(is.numeric(weights) && length(weights) > 0 && all(is.finite(weights)) && all(nzchar(levels)),
               "the `contrast` of '", term, "' must be finite numbers that are named by levels, as in ",
               "c(low = 1, none = -1)")
  paste0(term, "[", paste0(levels, "=", encode(as.numeric(weights)), collapse = ","), "]")
}
