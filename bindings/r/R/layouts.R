# How each model's data become an input. `data` is the list of a frame's columns, or a numeric matrix or array.

curves_layout <- function(data, options) {
  if (!is.list(data)) {
    input <- matrix_input(data, options)
    if (!is.null(options[["colour"]])) input$options$colour <- "colour"
    return(input)
  }
  roles <- find_roles(data, options, c("time", "value"), "id")
  spare <- setdiff(names(data), unlist(roles))
  require_that(
    !is.null(roles$id) || length(spare) == 0,
    "name the column of the curves with `id`, or for a single curve `drop` the columns ", listing(spare)
  )
  colour <- options[["colour"]]
  if (!is.null(colour)) {
    require_that(length(colour) == 1, "`colour` must name one column")
    require_that(!require_columns(data, colour, "colour") %in% c(roles$time, roles$value),
                 "`colour` must name a column that is constant within each curve, and not the times or the values")
  }
  long_input(data, roles, colour)
}

experiment_layout <- function(data, options, design, variables) {
  maps <- !is.null(options[["x"]]) || !is.null(options[["y"]]) || isTRUE(options[["lonlat"]])
  if (!is.list(data)) {
    input <- if (maps || length(dim(data)) > 2) {
      maps_input(data, options, design)
    } else {
      matrix_input(data, options, design)
    }
    require_that(length(variables) == 0 || !is.null(design), "give the factors of a matrix or an array in `design`")
    require_columns(input$columns, variables, "model")
    return(input)
  }
  require_that(is.null(design), "`design` is for a matrix or an array; a data frame holds its own factors")
  require_columns(data, variables, "model")
  rest <- setdiff(names(data), variables)
  maps <- maps || (is.null(options[["time"]]) && all(c("x", "y") %in% rest))
  roles <- find_roles(data, options, c(if (maps) c("x", "y") else "time", "value"), "id")
  # The other columns let the fit warn of subjects that the model ignores.
  named <- names(data)
  usable <- !is.na(named) & nzchar(named) & !named %in% named[duplicated(named)] &
    !vapply(data, function(column) is.null(plain_column(column)), TRUE)
  long_input(data, roles, c(variables, named[usable]))
}

series_layout <- function(data, options) {
  if (!is.list(data)) {
    return(matrix_input(data, options, ids_along = 2))
  }
  if (!is.null(options[["id"]]) || !is.null(options[["value"]]) || all(c("id", "value") %in% names(data))) {
    return(long_input(data, find_roles(data, options, c("id", "time", "value"))))
  }
  roles <- find_roles(data, options, "time")
  others <- setdiff(names(data), unlist(roles))
  require_columns(data, others, "data")
  numeric <- vapply(data[others], function(column) is.numeric(plain_column(column)) || all(is.na(column)), TRUE)
  require_that(any(numeric), "the data need a column of numbers for each series, or else `id` and `value`")
  if (!all(numeric)) warn("left out the column(s) ", listing(others[!numeric]), ", which do not hold numbers")
  stacked_series(long_input(data, roles), data[others[numeric]])
}

stacked_series <- function(predictors, series) {
  rows <- length(predictors$columns[[1]])
  added <- utils::tail(make.unique(c(names(predictors$columns), "id", "value")), 2)
  columns <- lapply(predictors$columns, function(column) column[rep(seq_len(rows), length(series))])
  columns[added] <- list(rep(names(series), each = rows), unlist(lapply(series, as.numeric), use.names = FALSE))
  place <- function(row) sprintf("row %.0f of '%s'", (row - 1) %% rows + 1, names(series)[(row - 1) %/% rows + 1])
  long_input(columns, c(predictors$roles, id = added[1], value = added[2]), place = place)
}

surfaces_layout <- function(data, options) {
  if (!is.list(data)) {
    return(images_input(data, options))
  }
  if (is.null(options[["shape"]])) {
    return(long_input(data, find_roles(data, options, c("id", "x", "y", "value"), "label")))
  }
  roles <- find_roles(data, options, character(), c("id", "label"))
  require_that(all(lengths(roles) == 1), "images take one column for each of `id`, `label` and `by`")
  pixels <- data[!names(data) %in% unlist(roles)]
  numeric <- vapply(pixels, function(column) is.numeric(column) || all(is.na(column)), TRUE)
  require_that(all(numeric), "the column(s) ", listing(names(pixels)[!numeric]), " are not pixels; name them with ",
               "`id` or `label`, or `drop` them")
  options[names(roles)] <- lapply(roles, function(name) data[[name]])
  input <- images_input(do.call(cbind, lapply(pixels, function(part) matrix(as.numeric(part), NROW(part)))), options)
  if (length(roles) > 0) input$images$roles <- roles
  input
}
