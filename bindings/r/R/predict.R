#' Predict from a fit
#'
#' Gives a fit's results at other times or places, or applies it to new curves or surfaces. The fit does not change.
#' It also gives features, averages and contrasts that the fit was not asked for, without fitting again.
#'
#' @param object A fit. `cw_predict()` also takes the path of its folder.
#' @param newdata New curves for a fit of [cw_smooth()], or new surfaces for one of [cw_surfaces], in any form that the
#'   fitting function takes.
#' @param ... The [options][cw_options] `out`, `force`, `quiet`, `report`, `threads`, `backend`, `device`, `drop`,
#'   `na` and `calendar`, and those for files.
#' @param at The times to predict at, of the same kind as the data's. For maps, or for several predictors, it is a data
#'   frame or a matrix with a column for each coordinate. Columns are matched by their names if they have the fit's,
#'   and are otherwise taken in order.
#' @param group For a fit that was made with `by` and `save_fits = TRUE`, the group to predict from.
#' @param id,time,value,x,y,label,shape These describe `newdata`, as in the fitting function. A data frame's columns
#'   have by default the names that they had in the fit, and images have the fit's shape.
#' @param derivatives For a fit of [cw_smooth()], whether to add derivatives.
#' @param features For a fit of [cw_smooth()] or [cw_anova()], whether to add features.
#' @param series For a fit of [cw_covreg()], the series to include, which are all by default.
#' @param hpd For a fit of [cw_covreg()], whether to give the shortest intervals, and not equal-tailed ones.
#' @param window For a fit of [cw_smooth()] or [cw_anova()], the start and the end of the times that features and
#'   averages describe, of the same kind as the data's.
#' @param control,contrast For a fit of [cw_anova()], control levels and planned contrasts, as that function takes them.
#' @return [Results][cw_results] with the model's tables at those points. A fit of [cw_covreg()] adds `covariance` and
#'   `correlation`. A trained fit of surfaces gives `classes`, and `confusion` if the new surfaces have labels. The
#'   member `measures` has any numbers that describe the prediction, such as its error rate.
#' @examples
#' bumps <- array(rnorm(24 * 4 * 4, sd = 0.2), c(24, 4, 4))
#' side <- factor(rep(c("top", "none"), 12))
#' bumps[side == "top", 1:2, ] <- bumps[side == "top", 1:2, ] + 1
#' fit <- cw_surfaces_train(bumps[1:20, , ], label = side[1:20])
#' predict(fit, bumps[21:24, , ])$classes
#' @export
cw_predict <- function(object, newdata = NULL, ..., at = NULL, group = NULL, id = NULL, time = NULL, value = NULL,
                       x = NULL, y = NULL, label = NULL, shape = NULL, derivatives = FALSE, features = FALSE,
                       series = NULL, hpd = FALSE, window = NULL, control = NULL, contrast = NULL) {
  if (is_path(object)) object <- cw_load(object)
  require_that(inherits(object, "cw_fit"), "`object` must be a fit, or the path of its folder")
  options <- options_of("predict", own_options(), list(...))
  options <- with_comparisons(options)
  options$window <- window_text(window, role_type(types_of(object), "time"))
  asked <- any(lengths(list(at, window, control, contrast)) > 0, isTRUE(derivatives), isTRUE(features))
  require_that(!is.null(newdata) || asked, "give `newdata`, or times or places as `at`; or ask for `derivatives`, ",
               "`features`, a `window`, a `control` or a `contrast`")
  points <- point_columns(at, types_of(object))
  options$at <- do.call(paste, c(lapply(points, encode), sep = ":"))
  if (!is.null(series)) options$series <- encode(series)
  input <- if (is.null(newdata)) list(options = options) else new_input(object, newdata, options)
  work <- tempfile("curvewise", tempdir(check = TRUE))
  on.exit(unlink(work, recursive = TRUE))
  saved <- saved_fit_path(store_of(object), saved_fit_name(object, group), work)
  run_with_input(c("predict", saved), input, function(store, events) {
    measures <- events_of(events, "measure")
    values <- vapply(measures, function(measure) as.numeric(c(measure$value, NA)[1]), 0)
    members <- list(measures = stats::setNames(values, vapply(measures, `[[`, "", "name")))
    new_results(store, with_points(merged_types(types_of(object), input), points), members, "cw_prediction")
  })
}

#' @rdname cw_predict
#' @importFrom stats predict
#' @export
predict.cw_fit <- function(object, newdata = NULL, ...) {
  cw_predict(object, newdata, ...)
}

# The row of `$groups` that a group has, or NULL for a fit without groups.
group_row <- function(fit, group) {
  if (!"groups" %in% names(fit)) {
    require_that(is.null(group), "`group` is for a fit that was made with `by`")
    return(NULL)
  }
  keys <- encode(fit$groups$group)
  require_that("fit" %in% names(fit$groups), "the groups' fits and draws were not kept; fit with `save_fits = TRUE`")
  require_that(length(group) == 1 && encode(group) %in% keys, "`group` must be one of ", listing(keys))
  row <- fit$groups[match(encode(group), keys), ]
  require_that(row$status != "failed", "the fit of that group failed: ", row$message)
  row
}

saved_fit_name <- function(fit, group) {
  name <- c(group_row(fit, group)$fit, "fit.cw")[1]
  require_that(name %in% store_of(fit)$files, "the saved fit ", name, " is not among these results")
  name
}

saved_fit_path <- function(store, name, work) {
  if (!is.null(store$folder)) {
    return(path_in_folder(store, name))
  }
  dir.create(work)
  copy_stored(store, name, file.path(work, name))
  absolute(file.path(work, name))
}

new_input <- function(fit, data, options) {
  require_that(inherits(fit, c("cw_smooth", "cw_surfaces")), "a fit of ", fit$summary$method, " takes no `newdata`; ",
               "give times or places as `at`")
  types <- types_of(fit)
  options$shape <- image_shape(data, options, unlist(types$images$shape))
  roles <- if (is.null(types$images)) types$roles else types$images$roles
  if (is.data.frame(data)) {
    for (role in setdiff(names(roles), "by")) {
      columns <- unlist(roles[[role]])
      if (is.null(options[[role]]) && all(columns %in% as_utf8(names(data)))) options[[role]] <- columns
    }
  }
  input <- as_input(data, options, if (inherits(fit, "cw_smooth")) curves_layout else surfaces_layout)
  for (name in input$roles$time) require_same_kind(input$columns[[name]], role_type(types, "time"), "time")
  input
}

# New data that have an image in each row get the fit's shape. Other images must have that shape already.
image_shape <- function(data, options, fitted) {
  described <- any(lengths(options[c("shape", "x", "y")]) > 0, "x" %in% names(data))
  if (described || is.null(fitted) || length(dim(data)) < 2) {
    return(options[["shape"]])
  }
  if (is.data.frame(data) || (is.matrix(data) && ncol(data) == prod(fitted))) {
    return(fitted)
  }
  require_that(all(utils::tail(dim(data), 2) == fitted), "the fit's images have ", fitted[1], " rows and ", fitted[2],
               " columns, and these do not; for parts of images, give their coordinates as `x` and `y`")
  NULL
}

# Java sees a duration as a number of hours, so it could not tell that the two had been mixed.
require_same_kind <- function(times, type, argument) {
  if (identical(type$type, "duration")) {
    require_that(inherits(times, "difftime"), "the fit's times are durations, so `", argument, "` must be a difftime")
  } else if (!is.null(type)) {
    require_that(!inherits(times, "difftime"), "the fit's times are not durations, so `", argument, "` cannot be")
  }
  # Text has no zone, and Java would take it for UTC.
  if (identical(type$type, "datetime") && (isTRUE(type$local) || !identical(c(type$zone, "UTC")[1], "UTC"))) {
    require_that(inherits(times, "POSIXct"), "the fit's times have a time zone, so `", argument, "` must be a POSIXct")
  }
}

point_columns <- function(at, types) {
  if (is.null(at)) {
    return(NULL)
  }
  coordinates <- unlist(types$roles[axis_roles], use.names = FALSE)
  if (is.matrix(at)) at <- as.data.frame(at)
  if (!is.data.frame(at)) at <- list(at)
  for (names in list(coordinates, c("x", "y"))) {
    if (length(names) > 0 && all(names %in% names(at))) {
      at <- as.list(at)[names]
      break
    }
  }
  lapply(seq_along(at), function(k) {
    column <- plain_column(at[[k]], axis = TRUE)
    require_that(length(column) > 0 && !anyNA(column), "`at` must hold times or coordinates, with none missing")
    type <- if (length(at) == length(coordinates)) types$columns[[coordinates[k]]]
    require_same_kind(column, type, "at")
    warn_of_merging(column, "at")
    if (identical(type$type, "duration")) units(column) <- units_of(type)
    column
  })
}

# The types with which the columns of `at` come back exactly.
with_points <- function(types, points) {
  if (is.null(types$roles) && length(points) == 1) types$roles <- list(time = list("time"))
  axes <- unlist(types$roles[axis_roles], use.names = FALSE)
  for (k in seq_len(min(length(axes), length(points)))) {
    type <- types$columns[[axes[k]]]
    if (inherits(points[[k]], "integer64") && !identical(type$type, "integer")) type <- type_of(points[[k]])
    types$columns[axes[k]] <- list(keeping(type, points[[k]]))
  }
  types
}

# New data bring their own ids, labels and coordinates. The classes stay those of the fit.
merged_types <- function(fitted, input) {
  if (is.null(input$file) && is.null(input$columns)) {
    return(fitted)
  }
  new <- input_types(input)
  columns <- lapply(stats::setNames(role_names, role_names), function(role) role_type(new, role))
  columns["class"] <- list(role_type(fitted, "label"))
  if (is.null(new)) columns["time"] <- list(role_type(fitted, "time"))
  if (!is.null(new) && length(input$roles$time) == 1) {
    # The results are at the fit's times too.
    own <- kept_values(role_type(fitted, "time"))
    if (inherits(own, "difftime")) units(own) <- units_of(columns$time)
    times <- input$columns[[input$roles$time]]
    columns$time <- keeping(keeping(type_of(times), own), times)
  }
  list(roles = lapply(stats::setNames(names(columns), names(columns)), list), columns = columns,
       calendar = fitted$calendar)
}
