#' Results and their tables
#'
#' Fits, predictions and simulations are lists of data frames. Each table is named as the command line's file is, and
#' is read when you first ask for it with `$` or `[[`. `names()` lists the tables, and `as.list()` reads them all.
#'
#' Besides its model's tables, a fit has these members.
#' \describe{
#' \item{`summary`}{A list of the settings, the counts of the data, the warnings and the measures of convergence.}
#' \item{`converged`, `warnings`}{Whether the fit converged, and the text of its warnings. They are those of `summary`,
#'   so `names()` does not list them.}
#' \item{`parameters`}{A table of the scalar parameters, with their intervals, R-hats and effective sample sizes.}
#' \item{`data`}{The table that was fitted, unless it came from a file.}
#' }
#'
#' Ids, times, groups and classes have the types that they had in your data, with the same levels and time zone. A
#' time between two whole numbers makes its column numeric, and one between two dates is a `Date` with a fraction.
#' Your own times come back identical, and dates of a climate model's `calendar` are text. Several ids are joined with
#' colons. One of several predictors whose name another column has gains a suffix, as in `group.1`. Slopes, areas and
#' other lengths of time are in days if the times are dates or date-times, and in hours if they are durations.
#'
#' In findings and windows, `from` and `to` are times too. `level` and `other` are factors, whose levels include the
#' sides of planned contrasts, such as `"0.5*low + 0.5*high"`. A label that does not apply to a row is `NA`.
#'
#' A fit that was made without `out` holds its files in memory, so [saveRDS()] keeps all of it. One that was made with
#' `out`, or opened by [cw_load()], reads from its folder, which must stay in place.
#'
#' @param x Results.
#' @param name,i The name of a table. `i` may also be its number.
#' @param ... Not used.
#' @return A data frame, or from `as.list()` a list of them.
#' @examples
#' simulated <- cw_simulate("covreg", series = 2, times = 5)
#' names(simulated)
#' simulated$data
#' @name cw_results
NULL

# `types` are those of the data, and `place` locates the rows that the messages of groups cite.
new_results <- function(store, types, members, class, place = NULL) {
  tables <- sub("\\.csv$", "", grep("\\.csv$", store$files, value = TRUE))
  tables <- c(tables, if ("input.table" %in% store$files) "data")
  unread <- stats::setNames(rep(list(structure(list(), class = "cw_unread")), length(tables)), tables)
  source <- list(store = store, types = types, place = place, read = new.env(parent = emptyenv()))
  structure(c(unread, members[setdiff(names(members), tables)]), source = source, class = c(class, "cw_results"))
}

new_fit <- function(store, place = NULL) {
  types <- if ("input.table" %in% store$files) read_types(stored_bytes(store, "input.table"))
  if (is.null(place) && !is.null(types)) place <- row_place
  text <- rawToChar(stored_bytes(store, "summary.json"))
  Encoding(text) <- "UTF-8"
  summary <- tryCatch(jsonlite::parse_json(text), error = function(e) NULL)
  require_that(is.list(summary) && identical(summary$format, 1L) && is_text(summary$method),
               "the fit's summary.json is damaged, or is of a later release")
  summary$warnings <- reworded(unlist(summary$warnings), place)
  types$calendar <- summary$settings[["calendar"]]
  members <- list(parameters = parameter_table(summary$parameters), summary = summary)
  new_results(store, types, members, c(paste0("cw_", summary$method), "cw_fit"), place)
}

parameter_table <- function(parameters) {
  field <- function(name) vapply(parameters, function(each) as.numeric(c(each[[name]], NA)[1]), 0, USE.NAMES = FALSE)
  fields <- c("mean", "sd", "lower", "upper", "rhat", "ess")
  list2DF(c(list(parameter = as.character(names(parameters))), sapply(fields, field, simplify = FALSE)))
}

store_of <- function(results) {
  attr(results, "source")$store
}

types_of <- function(results) {
  attr(results, "source")$types
}

#' @rdname cw_results
#' @export
`$.cw_results` <- function(x, name) {
  x[[name]]
}

#' @rdname cw_results
#' @export
`[[.cw_results` <- function(x, i, ...) {
  name <- if (is.numeric(i)) names(x)[i] else i
  if (inherits(x, "cw_fit") && isTRUE(name %in% c("converged", "warnings"))) {
    return(x$summary[[name]])
  }
  require_that(name %in% names(x), "there is no table '", name, "'; these results have ", listing(names(x)))
  member <- .subset2(x, name)
  if (!inherits(member, "cw_unread")) {
    return(member)
  }
  source <- attr(x, "source")
  if (is.null(source$read[[name]])) assign(name, read_table(source, name), source$read)
  source$read[[name]]
}

#' @rdname cw_results
#' @export
`[.cw_results` <- function(x, i, ...) {
  chosen <- stats::setNames(names(x), names(x))
  lapply(if (is.character(i)) stats::setNames(i, i) else chosen[i], function(name) x[[name]])
}

#' @rdname cw_results
#' @export
as.list.cw_results <- function(x, ...) {
  x[names(x)]
}
