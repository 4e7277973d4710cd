#' @rdname cw_fit
#' @importFrom stats fitted
#' @export
fitted.cw_fit <- function(object, ...) {
  require_that("data" %in% names(object), "a fit of a file does not keep its rows; read the file into a data frame ",
               "and fit that, or use the fit's tables")
  roles <- lapply(types_of(object)$roles, unlist)
  if (inherits(object, "cw_surfaces") && is.null(roles$value)) {
    return(fitted_images(object, roles, lapply(types_of(object)$images, unlist)))
  }
  require_that(!is.null(roles$value), "this fit's data are not a row for each value; use its table `$mean`")
  fitted_groups(object, object$data, roles)
}

#' @rdname cw_fit
#' @importFrom stats residuals
#' @export
residuals.cw_fit <- function(object, ...) {
  require_that(!inherits(object, "cw_surfaces") || !is.null(types_of(object)$roles$value),
               "for images, subtract `fitted()` from your own array")
  estimates <- fitted(object)
  values <- value_numbers(object$data[[unlist(types_of(object)$roles$value)]], limits = FALSE)
  settings <- object$summary$settings
  is.na(values) <- which(values <= max(settings[["lower_limit"]], -Inf) | values >= min(settings[["upper_limit"]], Inf))
  values - estimates
}

fitted_groups <- function(fit, rows, roles) {
  estimate <- if (inherits(fit, "cw_surfaces")) restored_rows else fitted_rows
  if (is.null(roles$by)) {
    return(estimate(fit, rows, roles, NULL, function(name) fit[[name]]))
  }
  groups <- encode(fit$groups$group[fit$groups$status != "failed"])
  places_of <- function(column) split(seq_along(column), factor(encode(column), groups))
  own <- places_of(rows[[roles$by]])
  places <- list()
  values <- rep(NA_real_, nrow(rows))
  for (k in seq_along(groups)) {
    table_of <- function(name) {
      if (is.null(places[[name]])) places[[name]] <<- places_of(fit[[name]]$group)
      rows_at(fit[[name]], places[[name]][[k]])
    }
    values[own[[k]]] <- estimate(fit, rows_at(rows, own[[k]]), roles, groups[k], table_of)
  }
  values
}

rows_at <- function(table, places) {
  list2DF(lapply(table, `[`, places))
}

fitted_images <- function(fit, roles, images) {
  require_that(!is.null(images$shape), "this fit does not record the shape of its images; use its table `$imputed`")
  shape <- images$shape
  pixels <- as.matrix(fit$data[paste0("p", seq_len(prod(shape)))])
  pixel <- as.vector(col(pixels)) - 1
  rows <- list(id = as.vector(row(pixels)), x = pixel %% shape[2] + 1, y = shape[1] - pixel %/% shape[2])
  rows$value <- as.vector(pixels)
  if (!is.null(roles$by)) rows$by <- fit$data[[roles$by]][rows$id]
  values <- fitted_groups(fit, list2DF(rows), as.list(stats::setNames(names(rows), names(rows))))
  if (is.null(images$dim)) {
    return(matrix(values, nrow(pixels)))
  }
  array(aperm(array(values, c(nrow(pixels), rev(shape))), c(1, 3, 2)), images$dim)
}

# Java predicts the empty values of a surface, so each point is given again without its value.
restored_rows <- function(fit, rows, roles, group, ...) {
  points <- list2DF(list(id = joined(rows[roles$id]), x = rows[[roles$x]], y = rows[[roles$y]]))
  observed <- cbind(points, value = rows[[roles$value]])[!is.na(rows[[roles$value]]), ]
  imputed <- cw_predict(fit, rbind(observed, cbind(points, value = NA)), group = group, id = "id", x = "x", y = "y",
                        value = "value", report = FALSE, quiet = TRUE)$imputed
  imputed$mean[match(joined(points), joined(imputed[names(points)]))]
}

# `table_of` gives the group's rows of a table.
fitted_rows <- function(fit, rows, roles, group, table_of) {
  points <- rows[c(roles$time, roles$x, roles$y)]
  keys <- point_keys(points)
  name <- switch(fit$summary$method, smooth = "curves", anova = "effects", "mean")
  table <- table_of(name)
  points_of <- function(table) {
    predictors <- predictor_places(names(table), types_of(fit))
    point_keys(table[if (!is.null(roles$x)) c("x", "y") else if (length(predictors) > 0) predictors else "time"])
  }
  if (!all(keys %in% points_of(table))) {
    table <- cw_predict(fit, at = rows_at(points, !duplicated(keys)), group = group, quiet = TRUE)[[name]]
  }
  table$point <- points_of(table)
  values <- if (name == "effects") {
    summed_effects(table, rows, keys, roles, table_of("parameters"))
  } else {
    ids <- if (is.null(roles$id)) encode(table$id[1]) else joined(rows[roles$id])
    table$mean[match(paste(ids, keys), paste(encode(table$id), table$point))]
  }
  require_that(!anyNA(values), "the rows could not be matched to the results; fit with times that are numbers or dates")
  untransformed(values, fit)
}

# Columns as Java names them together.
joined <- function(columns) {
  do.call(paste, c(unname(lapply(columns, encode)), sep = ":"))
}

# Dates that are text may spell a time of day in several ways.
point_keys <- function(columns) {
  joined(lapply(columns, function(column) {
    cells <- encode(column)
    if (is.numeric(column)) cells else sub("T00:00$", "", sub("[T ](\\d\\d:\\d\\d)(:00$)?", "T\\1", cells))
  }))
}

# A covariate as Java centres it, with its gaps filled.
centred_covariate <- function(name, rows, points, roles) {
  require_that(!is.null(roles$id), "fitted values with covariates need a fit that was given its `id`")
  ids <- joined(rows[roles$id])
  values <- rows[[name]]
  known <- !is.na(values)
  own <- stats::ave(values, ids, FUN = function(curve) mean(curve, na.rm = TRUE))
  varies <- any(values[known] != values[known][match(ids[known], ids[known])])
  counted <- which(known)[!duplicated((if (varies) paste(ids, points) else ids)[known])]
  centre <- mean(values[counted])
  ifelse(known, values, ifelse(is.na(own), centre, own)) - centre
}

summed_effects <- function(effects, rows, points, roles, parameters) {
  centred <- function(name) centred_covariate(name, rows, points, roles)
  total <- 0
  for (term in unique(effects$term)) {
    own <- effects[effects$term == term, ]
    total <- total + if (is.na(own$level[1])) {
      own$mean[match(points, own$point)]
    } else if (startsWith(term, "slope(") && !term %in% names(rows)) {
      own$mean[match(points, own$point)] * centred(as.character(own$level[1]))
    } else {
      slope <- if (!term %in% names(rows)) regmatches(term, regexec("^(.+):slope\\((.+)\\)$", term))[[1]]
      levels <- joined(rows[term_columns(if (length(slope) > 0) slope[2] else term, names(rows))])
      own$mean[match(paste(levels, points), paste(own$level, own$point))] *
        if (length(slope) > 0) centred(slope[3]) else 1
    }
  }
  for (name in names(rows)[paste0("slope_", names(rows)) %in% parameters$parameter]) {
    total <- total + parameters$mean[parameters$parameter == paste0("slope_", name)] * centred(name)
  }
  total
}

# The curves of cw_smooth() are in the data's units already.
untransformed <- function(values, fit) {
  if (inherits(fit, "cw_smooth")) {
    return(values)
  }
  switch(scale_of(fit), log = exp(values), sqrt = pmax(values, 0)^2, probit = stats::pnorm(values),
         `Box-Cox` = mean_counts(values, fit$summary$settings), values)
}

# Equation 3 of docs/methods/values.md, as an average over evenly spread noise.
mean_counts <- function(values, settings) {
  noise <- settings$latent_sd * stats::qnorm(stats::ppoints(2000))
  power <- settings$power
  unrounded <- function(latent) if (power == 0) exp(latent) else pmax(0, 1 + power * latent)^(1 / power)
  distinct <- unique(values)
  vapply(distinct, function(value) mean(floor(0.25 + unrounded(value + noise))), 0)[match(values, distinct)]
}

scale_of <- function(fit) {
  settings <- fit$summary$settings
  latent <- unname(c(binary = "probit", count = "Box-Cox")[as.character(settings[["family"]])])
  if (isTRUE(settings[["log"]])) "log" else c(latent, settings[["transform"]], "none")[1]
}
