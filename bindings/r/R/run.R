# One command from start to end: write its input, run it, and take in its results.

# `before` are the words before the file of data. `describe` makes the results from their store and the events.
run_with_input <- function(before, input, describe) {
  work <- tempfile("curvewise", tempdir(check = TRUE))
  dir.create(work)
  on.exit(unlink(work, recursive = TRUE))
  options <- input$options
  kept <- !is.null(options[["out"]])
  options$out <- if (kept) absolute(options[["out"]], "out") else absolute(file.path(work, "out"))
  options$period <- period_number(options[["period"]], input)
  words <- option_words(options)
  file <- input$file
  if (!is.null(input$columns)) {
    file <- absolute(file.path(work, "data"))
    write_input(input, file)
  }
  events <- run_command(c(before, words, file), input$place)
  describe(if (kept) folder_store(options$out) else memory_store(options$out), events)
}

run_fit <- function(command, input) {
  times <- time_column(input)
  input$options$window <- window_text(input$options[["window"]], if (!is.null(times)) type_of(times))
  run_with_input(command, input, function(store, events) new_fit(store, input$place))
}

# The options of a fit: a function's own, and those that came through its `...`.
options_of <- function(command, own, shared) {
  c(own, checked_options(shared, shared_options(command)))
}

# It is NULL for a file, for maps and for several predictors.
time_column <- function(input) {
  if (length(input$roles$time) == 1) input$columns[[input$roles$time]]
}

# Java counts dates in days and durations in hours.
period_number <- function(period, input) {
  times <- time_column(input)
  if (!inherits(period, "difftime")) {
    require_that(is.null(period) || !inherits(times, "difftime"), "the times are durations, so `period` must be one")
    return(period)
  }
  require_that(inherits(times, c("difftime", "Date", "POSIXct")),
               "`period` can be a duration only if the times are durations, dates or date-times in memory")
  as.numeric(period, units = if (inherits(times, "difftime")) "hours" else "days")
}

# The arguments of the calling function that are flags of its command.
own_options <- function() {
  mget(setdiff(names(formals(sys.function(sys.parent()))), not_flags), parent.frame())
}

not_flags <- c("...", "data", "design", "object", "newdata", "group", "task", "kind")
