#' Plot results
#'
#' Draws one table of a fit or a prediction with ggplot2. A curve is a line in its pointwise interval, and in its wider
#' simultaneous band if it has one. Fitted curves and series are shown with their data. A map shows the posterior mean.
#'
#' @param x A fit or a prediction.
#' @param table The name of a table of curves or maps. By default it is `"curves"`, `"effects"`, `"correlation"`,
#'   `"templates"`, `"coefficients"` or `"mean"`, whichever comes first among those that the results have.
#' @param ... Values of the table's columns to keep, such as `id = c(1, 5)`, `term = "diet"` or `within = "male"`.
#' @param panels The most panels to draw. The caption says if some are left out.
#' @return A ggplot, to which you can add layers, scales and themes.
#' @examples
#' fit <- cw_smooth(Loblolly, id = "Seed", time = "age", value = "height")
#' plot(fit, id = c("301", "329"))
#' plot(fit, "mean") + ggplot2::labs(y = "Height (ft)")
#' @export
plot.cw_results <- function(x, table = NULL, ..., panels = 12) {
  usual <- intersect(c("curves", "effects", "correlation", "templates", "coefficients", "mean"), names(x))
  name <- c(table, usual)[1]
  require_that(is_text(name), "name a table to plot; these results have ", listing(names(x)))
  rows <- chosen_rows(x[[name]], list(...))
  if ("id1" %in% names(rows)) rows <- distinct_pairs(rows, name == "covariance")
  axes <- Find(function(axes) all(axes %in% names(rows)), list("time", c("x", "y"), c("time1", "time2")))
  rows$estimate <- rows[[c(intersect(c("mean", "value", "probability"), names(rows)), "mean")[1]]]
  require_that(length(axes) > 0 && !is.null(rows$estimate), "the table '", name, "' does not hold curves or maps")
  require_that(nrow(rows) > 0, "the table '", name, "' has no rows to plot")
  predictors <- setdiff(names(rows)[predictor_places(names(rows), types_of(x))], axes)
  # The levels of a term share a panel if they are curves.
  shared <- if (length(axes) == 1 && name %in% level_tables) "level"
  rows$panel <- panel_titles(rows, shared, predictors, if (name == "ratios") " / " else " - ")
  count <- nlevels(rows$panel)
  rows <- rows[as.integer(rows$panel) <= panels, ]
  figure <- if (length(axes) == 1) curve_plot(rows, name, x) else map_plot(rows, axes, name, x)
  figure + ggplot2::theme_bw() +
    ggplot2::labs(caption = if (count > panels) sprintf("The first %d of %d panels", panels, count))
}

utils::globalVariables(".data")

# The tables with a function for each level of a term.
level_tables <- c("effects", "means")

# What each table of comparisons holds where there is no difference.
null_values <- c(contrasts = 0, simple = 0, ratios = 1)

chosen_rows <- function(rows, choices) {
  require_that(is.data.frame(rows), "only tables can be plotted")
  for (name in names(checked_options(choices, names(rows)))) {
    cells <- encode(rows[[name]])
    unknown <- setdiff(encode(choices[[name]]), cells)
    require_that(length(unknown) == 0, "no row has '", unknown[1], "' as its `", name, "`")
    rows <- rows[cells %in% encode(choices[[name]]), ]
  }
  rows
}

# Each pair of series once.
distinct_pairs <- function(rows, diagonal) {
  first <- encode(rows$id1)
  second <- encode(rows$id2)
  ids <- union(first, second)
  mirrored <- match(first, ids) > match(second, ids) & paste(second, first) %in% paste(first, second)
  rows[!mirrored & (diagonal | first != second), ]
}

panel_titles <- function(rows, shared = NULL, predictors = NULL, versus = " - ") {
  keys <- c("group", "term", "level", "other", "within_term", "within", "id", "id1", "id2", "class", "cluster",
            "component", "order")
  keys <- union(setdiff(intersect(keys, names(rows)), shared), predictors)
  if (length(keys) == 0) {
    return(factor(rep("", nrow(rows))))
  }
  titles <- rep("", nrow(rows))
  for (key in keys) {
    cells <- encode(rows[[key]])
    joint <- switch(key, level = ": ", other = if ("level" %in% keys) versus else " > ", within_term = ", within ",
                    within = " ", ", ")
    word <- if (key %in% c("cluster", "component", "order", predictors)) paste0(key, " ")
    titles <- paste0(titles, ifelse(nzchar(titles) & nzchar(cells), joint, ""), word, cells)
  }
  ranks <- lapply(rows[keys], function(key) if (is.character(key)) match(key, unique(key)) else key)
  factor(titles, unique(titles[do.call(order, unname(ranks))]))
}

role_title <- function(results, role) {
  roles <- types_of(results)$roles
  if (length(roles[[role]]) == 1) roles[[role]][[1]] else role
}

# The user's name for the values, unless the table holds something else or is on a transformed scale.
value_title <- function(results, name) {
  in_units <- name %in% c("curves", "means") || (name == "mean" && !inherits(results, "cw_covreg"))
  scale <- if (inherits(results, "cw_fit") && name != "ratios") scale_of(results) else "none"
  if (in_units) role_title(results, "value") else if (scale == "none") name else paste0(name, " (", scale, " scale)")
}

as_position <- function(times, results) {
  if (is.character(times)) {
    return(as_years(times, types_of(results)$calendar))
  }
  # bit64 warns that digits are lost, which no plot could show.
  if (inherits(times, c("difftime", "integer64"))) suppressWarnings(as.numeric(times)) else times
}

# Dates that are text, as years with a fraction.
as_years <- function(dates, calendar) {
  dates <- chartr(" ", "T", dates)
  dates[!grepl(instant_pattern, dates)] <- NA
  even <- identical(calendar, "360_day") || anyNA(parse_seconds(dates[!is.na(dates)]))
  months <- if (even) rep(30, 12) else c(31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
  field <- function(first, last) as.numeric(substr(dates, first, last))
  clock <- parse_seconds(sub(".{10}", "1970-01-01", dates))
  days <- cumsum(c(0, months))[field(6, 7)] + field(9, 10) - 1 + clock / 86400
  field(1, 4) + days / sum(months)
}

time_title <- function(results, times) {
  paste0(role_title(results, "time"), if (inherits(times, "difftime")) paste0(" (", units(times), ")"))
}

facets <- function(rows, scales) {
  if (!identical(levels(rows$panel), "")) {
    ggplot2::facet_wrap("panel", scales = scales, labeller = ggplot2::label_wrap_gen(32))
  }
}

curve_plot <- function(rows, name, results) {
  labels <- ggplot2::labs(x = time_title(results, rows$time), y = value_title(results, name))
  as_text <- is.character(rows$time)
  rows$time <- as_position(rows$time, results)
  rows$line <- if (name %in% level_tables) addNA(rows$level, ifany = TRUE) else factor("")
  # A term with many levels, as one of subjects is, gets neither colours nor intervals.
  crowded <- stats::ave(as.integer(rows$line), rows$panel, FUN = function(lines) length(unique(lines))) > 9
  rows$hue <- droplevels(factor(replace(as.character(rows$line), crowded, NA), setdiff(levels(rows$line), c(NA, ""))))
  ribbon <- function(lower, upper, alpha) {
    if (lower %in% names(rows) && !all(crowded)) {
      mapping <- ggplot2::aes(ymin = .data[[lower]], ymax = .data[[upper]], fill = .data$hue, group = .data$line)
      ggplot2::geom_ribbon(mapping, rows[!crowded, ], alpha = alpha, show.legend = FALSE)
    }
  }
  line <- if (length(unique(rows$time)) > 1) ggplot2::geom_line else ggplot2::geom_point
  comparable <- name %in% c("curves", "means", "correlation", "dominance")
  ggplot2::ggplot(rows, ggplot2::aes(.data$time, .data$estimate)) +
    ribbon("band_lower", "band_upper", 0.12) + ribbon("lower", "upper", 0.25) +
    null_line(rows, name) + line(ggplot2::aes(colour = .data$hue, group = .data$line)) +
    data_points(rows, name, results, as_text) + colour_scale(levels(rows$hue)) +
    facets(rows, if (comparable) "fixed" else "free_y") + labels
}

null_line <- function(rows, name) {
  compared <- if (name == "effects") !is.na(rows$level) else name %in% c(names(null_values), "correlation")
  if (any(compared)) {
    nulls <- data.frame(panel = unique(rows$panel[compared]), null = null_value(name))
    ggplot2::geom_hline(ggplot2::aes(yintercept = .data$null), nulls, colour = "grey50", linetype = "dashed")
  }
}

null_value <- function(name) {
  if (name %in% names(null_values)) null_values[[name]] else 0
}

colour_scale <- function(levels) {
  count <- length(levels)
  # Neighbours are levels of one term, so they come from opposite sides of the wheel.
  colours <- grDevices::hcl.colors(count, "Dark 3")[order((seq_len(count) - 1) %% ceiling(count / 2))]
  ggplot2::scale_colour_manual("level", values = c(stats::setNames(colours, levels), "#2166ac"), breaks = levels,
                               na.value = "#2166ac", aesthetics = c("colour", "fill"))
}

data_points <- function(rows, name, results, as_text) {
  roles <- lapply(types_of(results)$roles, unlist)
  shown <- name == "curves" || (name == "mean" && inherits(results, "cw_covreg"))
  if (!all(shown, "data" %in% names(results), !is.null(roles$value), length(roles$time) == 1)) {
    return(NULL)
  }
  data <- results$data
  times <- data_positions(data[[roles$time]], results, as_text)
  points <- list2DF(list(time = times, estimate = value_numbers(data[[roles$value]])))
  if (name == "mean" && scale_of(results) == "log") points$estimate <- log(points$estimate)
  if (!is.null(roles$by)) points$group <- data[[roles$by]]
  points$id <- if (is.null(roles$id)) rows$id[1] else joined(data[roles$id])
  points$panel <- factor(panel_titles(points), levels(rows$panel))
  known <- !is.na(points$time) & !is.na(points$estimate)
  if (any(known)) ggplot2::geom_point(data = points[points$panel %in% rows$panel & known, ], size = 0.8)
}

# The data's times on the axis of the results, whose own times may be text. Text that only Java can read has no place.
data_positions <- function(times, results, as_text) {
  if (is.character(times) && !as_text) {
    return(rep(NA, length(times)))
  }
  as_position(if (as_text) encode(times) else times, results)
}

map_plot <- function(rows, axes, name, results) {
  titles <- if (axes[1] == "x") lapply(axes, role_title, results = results) else time_title(results, rows$time1)
  rows[c("x", "y")] <- lapply(rows[axes], as_position, results)
  if (name == "effects" && !all(is.na(rows$level)) && anyNA(rows$level)) {
    # The grand mean is on another scale than the effects, and has the table "mean" for itself.
    rows <- rows[!is.na(rows$level), ]
  }
  signed <- name %in% names(null_values) || (name == "effects" && !anyNA(rows$level))
  scale <- if (signed) ggplot2::scale_fill_gradient2 else ggplot2::scale_fill_viridis_c
  colours <- if (signed) list(low = "#2166ac", high = "#b2182b", midpoint = null_value(name))
  ggplot2::ggplot(rows, ggplot2::aes(.data$x, .data$y)) + map_marks(rows) + facets(rows, "fixed") +
    do.call(scale, c(list(name = value_title(results, name), aesthetics = c("colour", "fill")), colours)) +
    ggplot2::labs(x = titles[[1]], y = titles[[length(titles)]])
}

# Points that fill much of a grid are drawn as its cells, and scattered ones as dots.
map_marks <- function(rows) {
  if (4 * nrow(unique(rows[c("x", "y")])) < as.numeric(length(unique(rows$x))) * length(unique(rows$y))) {
    return(ggplot2::geom_point(ggplot2::aes(colour = .data$estimate)))
  }
  ggplot2::geom_rect(ggplot2::aes(
    xmin = cell_edge(.data$x, -1), xmax = cell_edge(.data$x, 1), ymin = cell_edge(.data$y, -1),
    ymax = cell_edge(.data$y, 1), fill = .data$estimate, colour = .data$estimate
  ), linewidth = 0.1)
}

# Halfway to the next place below (-1) or above (1).
cell_edge <- function(places, direction) {
  distinct <- sort(unique(as.numeric(places)))
  steps <- if (length(distinct) > 1) diff(distinct) else 1
  steps <- if (direction < 0) c(steps[1], steps) else c(steps, steps[length(steps)])
  edges <- as.numeric(places) + direction * steps[match(as.numeric(places), distinct)] / 2
  mostattributes(edges) <- attributes(places)
  edges
}
