#' Effects of factors on curves and maps
#'
#' Splits each curve or map into a grand mean, an effect for each term of a formula, and an error of its own. All of
#' these are functions, so you see where the groups differ and which factor matters most.
#'
#' @section Formulas:
#' Terms are joined by `+`. `a:b`, `a*b` and `a/b` are as in [lm()]. `(1|subject)` is a random term, whose levels are
#' drawn from a population, and `slope(speed)` is the effect of one unit of a number. In `group * slope(speed)` that
#' differs between groups, and with `(1 + speed | subject)` between subjects. Any other column is a factor,
#' even if it holds numbers. `~ 1` is the mean alone. The left side names the values, and may take their `log()` or
#' `sqrt()`.
#'
#' @param data A data frame with a row for each observation, a matrix with a row for each curve, an array of maps, or
#'   the path of a file. The dimensions of an array are the maps, their rows and their columns. A matrix with `x` and
#'   `y` is one map.
#' @param model A formula, such as `force ~ pace + (1|subject)`, or the text of its right side. It may come before
#'   the data.
#' @inheritParams cw_smooth
#' @param x,y The names of the columns that hold the coordinates of maps. For an array, they are the coordinates of its
#'   columns and of its rows. By default those are its dimnames, or else count from 1 with the first row at the top.
#' @param design For a matrix or an array, a data frame of the factors and covariates, with a row for each curve or map.
#' @param covariate The names of columns of numbers that get a single slope. They may change along a curve.
#' @param lonlat Whether `x` and `y` are longitude and latitude, in degrees.
#' @param stationary Whether the error and the terms have the same size, speed and noise everywhere.
#' @param nugget Whether the error has white noise.
#' @param nu The Matern order, which is 2 by default. A larger one gives smoother functions.
#' @param variance_max,range_max The variances, or the ranges, have uniform priors up to this bound.
#' @param path `"dense"` forces the exact sampler, and `"vecchia"` the approximation that is used above 1,000 points.
#' @param neighbours The neighbours of each point in that approximation, which are 30 by default.
#' @param control The level with which each other level of a term is compared, in place of all pairs. It is a vector or
#'   a list that is named by terms, such as `c(dose = "none")`.
#' @param contrast Planned contrasts to add: a list that is named by terms, of weights that are named by levels, such
#'   as `list(dose = c(low = 0.5, high = 0.5, none = -1))`. A term may repeat. The command line's text also serves, as
#'   in `"dose[low=1/2,high=1/2,none=-1]"`.
#' @param window A start and an end, of the same kind as the times. Effects and contrasts are averaged between them,
#'   and features are found there.
#' @param features Whether to report the area, extremes, growth rate and lag of each group's curve, and their
#'   differences between groups.
#' @return A [fit][cw_results] with the tables `effects`, `contrasts`, `terms`, `pairs`, `mean`, `variability`,
#'   `dominance`, `imputed`, `outliers`, `checks` and `draws`. A contrast is always `level` minus `other`.
#'
#'   `means` has each group's own curve. `simple` and `simple_pairs` have a factor's contrasts `within` each level of
#'   one that it interacts with. `findings` and `simple_findings` have each stretch where a contrast's band excludes
#'   zero, and `unusual` the curves that are unlike their group. A fit of logarithms adds `ratios`, a window adds
#'   `window`, and features add `features` and `feature_contrasts`.
#' @references Kaufman and Sain, *Bayesian functional ANOVA modeling using Gaussian process prior distributions*.
#' @examples
#' fit <- cw_anova(uptake ~ Type, CO2, id = "Plant", time = "conc")
#' fit$terms
#' plot(fit)
#' @export
cw_anova <- function(data, model, id = NULL, time = NULL, value = NULL, ..., x = NULL, y = NULL, design = NULL,
                     covariate = NULL, period = NULL, lonlat = FALSE, transform = NULL, keep_outliers = FALSE,
                     stationary = FALSE, nugget = TRUE, nu = NULL, variance_max = NULL, range_max = NULL, path = NULL,
                     neighbours = NULL, control = NULL, contrast = NULL, window = NULL, features = FALSE,
                     family = NULL, lower_limit = NULL, upper_limit = NULL, noise = NULL) {
  require_that(!missing(data) && !missing(model), "give the data and a `model`, such as weight ~ diet")
  if (inherits(data, "formula")) {
    formula <- data
    data <- model
    model <- formula
  }
  options <- options_of("anova", own_options(), list(...))
  options <- with_comparisons(options)
  is_formula <- inherits(model, "formula")
  require_that(is_formula || is_text(model), "`model` must be a formula, such as weight ~ diet")
  if (is_formula) options <- with_formula(options, model)
  variables <- as_utf8(as.character(c(if (is_formula) all.vars(model[[length(model)]]), covariate)))
  input <- as_input(data, options, function(data, options) experiment_layout(data, options, design, variables))
  require_that(is.null(input$file) || is.null(design), "`design` is for a matrix or an array")
  if (is_formula) note_numeric_factors(model, input$columns)
  run_fit("anova", input)
}
