#' Options that the functions share
#'
#' Give these by name to any function that fits a model. Each has the name of the command line's flag. One that is
#' left out, or is `NULL`, has its default.
#'
#' @section Every fit:
#' \describe{
#' \item{`seed`}{The seed of all random numbers, which is 1 by default. [set.seed()] has no effect on a fit.}
#' \item{`level`}{The probability with which intervals and bands hold the truth, which is 0.95 by default.}
#' \item{`preset`}{`"paper"` gives the model and the priors as they were published.}
#' \item{`by`}{The name of a column, each of whose groups is fitted on its own. For a matrix or an array, it is a
#'   vector with a group for each row. Every table gains the column `group`, and `$groups` says how each fit ended.}
#' \item{`save_fits`}{With `by`, `TRUE` keeps each group's draws and saved fit, so that it can predict.}
#' \item{`out`}{A folder for the results, which then stay on disk and not in memory. Give it for a large or long
#'   fit, since [cw_resume()] can then go on after an interruption.}
#' \item{`force`}{`TRUE` replaces earlier results in that folder.}
#' \item{`checkpoint_every`}{The seconds between the checkpoints from which a fit can be resumed.}
#' \item{`report`}{`FALSE` makes no report for [cw_report()].}
#' \item{`quiet`}{`TRUE` shows no progress or notes. Warnings still appear.}
#' \item{`threads`}{The most threads to use, which is all processors by default.}
#' \item{`backend`, `device`}{Where to compute: `"auto"`, `"cpu"` or `"cuda"`, and the number of a GPU, from 0.}
#' \item{`drop`}{The names of columns to leave out.}
#' \item{`na`}{Further codes for a missing value, such as -999.}
#' \item{`calendar`}{The calendar of the dates: `"standard"`, or a climate model's `"noleap"` or `"360_day"`. Give such
#'   dates as text, like `"2031-02-30"`, and they come back as text. With `"none"`, a number like 200101 is not a date.}
#' }
#'
#' @section Samplers:
#' These are for [cw_smooth()], [cw_anova()] and [cw_covreg()].
#' \describe{
#' \item{`chains`}{The number of chains, which is 4 by default.}
#' \item{`warmup`}{The iterations that each chain discards.}
#' \item{`draws`}{The draws of each chain. By default, sampling goes on until the chains converge.}
#' }
#'
#' @section Files:
#' The data may be the path of a CSV, `.gz` or `.xlsx` file. It is read as the command line reads it, and columns that
#' you do not name are guessed. These options are for such a file alone.
#' \describe{
#' \item{`encoding`}{Its encoding, such as `"windows-1251"`.}
#' \item{`delimiter`, `decimal`}{What separates its cells, and its decimal mark.}
#' \item{`date_order`}{`"dmy"` or `"mdy"`, for a date like 03/04/2020.}
#' \item{`clock`}{`"hours"`, `"minutes"`, `"overnight"` or `"none"`, for a time like 12:30.}
#' \item{`sheet`, `read`}{The sheet of a workbook, and the read of a plate reader's export.}
#' }
#'
#' @examples
#' halves <- array(volcano[1:20, 1:20], c(2, 10, 20))
#' cw_surfaces_compress(halves, basis = c(3, 3), by = c("odd", "even"), report = FALSE, quiet = TRUE)$groups
#' @name cw_options
NULL

output_options <- c("out", "force", "quiet")
file_options <- c("encoding", "delimiter", "decimal", "date_order", "sheet", "read", "clock")
predict_options <- c(output_options, file_options, "threads", "backend", "device", "drop", "na", "calendar", "report")
fit_options <- c(predict_options, "seed", "level", "preset", "by", "save_fits", "checkpoint_every")
sampler_options <- c(fit_options, "chains", "warmup", "draws")

# The options that each command takes through `...`.
shared_options <- function(command) {
  switch(command[1], surfaces = fit_options, predict = predict_options, sampler_options)
}

switches_that_start_on <- c("report", "nugget")
switches <- c(
  switches_that_start_on, "force", "quiet", "save_fits", "derivatives", "features", "keep_outliers", "lonlat",
  "stationary", "log", "constant", "hpd", "check"
)

# The options that came through `...`, once their names are known to be right.
checked_options <- function(options, allowed) {
  given <- if (is.null(names(options))) rep("", length(options)) else names(options)
  require_that(all(nzchar(given)), "every option must be given by its name")
  require_that(!anyDuplicated(given), "`", given[duplicated(given)][1], "` is given twice")
  unknown <- setdiff(given, allowed)
  require_that(length(unknown) == 0, "there is no argument `", unknown[1], "`")
  options
}

option_words <- function(options) {
  options <- options[lengths(options) > 0]
  as.character(unlist(Map(words_of_option, names(options), options), use.names = FALSE))
}

words_of_option <- function(name, value) {
  flag <- chartr("_", "-", name)
  if (name %in% switches) {
    require_that(isTRUE(value) || isFALSE(value), "`", name, "` must be TRUE or FALSE")
    starts_on <- name %in% switches_that_start_on
    return(if (value != starts_on) paste0(if (starts_on) "--no-" else "--", flag))
  }
  require_that(name != "family" || is.atomic(value), '`family` must be "gaussian", "count" or "binary", in quotes')
  require_that(is.atomic(value) && !anyNA(value), "`", name, "` must be numbers or text, with none missing")
  require_that(!inherits(value, "difftime"), "`", name, "` must be a plain number, and not a duration")
  cells <- encode(value)
  if (name %in% c("shape", "basis")) {
    require_that(is.character(value) || length(value) == 2, "`", name, "` must be two numbers, as in c(8, 8)")
    cells <- paste(cells, collapse = "x")
  }
  paste0("--", flag, "=", cells)
}

is_text <- function(value) {
  is.character(value) && length(value) == 1 && is.null(dim(value)) && !is.na(value) && nzchar(value)
}

is_count <- function(value) {
  is.numeric(value) && length(value) == 1 && is.finite(value) && value >= 1 && value == trunc(value)
}

# Java runs in another folder, and the path need not exist yet.
absolute <- function(path, argument = "path") {
  require_that(is_text(path), "`", argument, "` must be one path")
  path <- path.expand(path)
  rooted <- if (.Platform$OS.type == "windows") "^([A-Za-z]:|[/\\\\])" else "^/"
  if (grepl(rooted, path, useBytes = TRUE)) path else file.path(getwd(), path)
}
