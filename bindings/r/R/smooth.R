#' Smooth curves jointly
#'
#' Recovers a set of curves from noisy values, with their mean, covariance and principal components. The curves may
#' share their times, have gaps, or have times of their own. Every missing value gets a prediction.
#'
#' @param data A data frame with a row for each observation, a matrix with a row for each curve, a time series with a
#'   column for each curve, or the path of a file.
#' @param id,time,value The names of the columns that hold the curves' ids, the times and the values. Each is by default
#'   the column with the argument's own name, and several ids name a curve together. Times are numbers, dates,
#'   date-times or durations. For a matrix, `id` and `time` are vectors along its sides, and are by default its
#'   dimnames, or else count from 1.
#' @param ... [Options of every fit][cw_options], such as `seed`, `by`, `draws` and `out`.
#' @param period The curves repeat with this period. It is a `difftime` if the times are, and a `difftime` or a number
#'   of days if they are dates or date-times.
#' @param grid The number of even times to report on. By default they are the data's times if those are 500 or fewer,
#'   and otherwise 101 even ones.
#' @param transform `"log"` or `"sqrt"` fits the logarithms or the square roots of the values.
#' @param family `"count"` or `"binary"` says that the values are counts, or 0 and 1. Curves are then rates or
#'   probabilities.
#' @param lower_limit,upper_limit A value at or beyond one is only known to be so. A cell may also read `"<0.15"`.
#' @param noise `"persistent"` says that the noise is autocorrelated. It is then no part of a curve.
#' @param derivatives Whether to report first and second derivatives.
#' @param features Whether to report each curve's area, its maximum, its minimum and its greatest slope, and when it
#'   has those. A positive curve also gets its greatest growth rate and its lag.
#' @param keep_outliers Whether to fit every value, and set no outlier aside.
#' @param delta About how many curves the prior covariance is worth. It is above 2, and is learnt by default.
#' @param nu The Matern order, which says how smooth the curves are. It is learnt by default.
#' @param window A start and an end, between which features are found. They are of the same kind as the times: numbers,
#'   dates, date-times or durations.
#' @param components The number of principal components and scores to report. By default they are those that hold 99% of
#'   the variance.
#' @param colour The name of a column, constant within each curve, by which [cw_report()] colours the curves. For a
#'   matrix, it is a vector with a value for each curve. It has no effect on the fit, and cannot go with `by`.
#' @return A [fit][cw_results] with the tables `curves`, `mean`, `covariance`, `components`, `scores`, `noise`,
#'   `imputed`, `outliers`, `checks` and `draws`. If you ask for them, it also has `derivatives`, `mean_derivatives`,
#'   `features` and `mean_features`.
#' @references Yang, Zhu and Cox, *Smoothing and mean-covariance estimation of functional data with a Bayesian
#'   hierarchical model*.
#' @examples
#' fit <- cw_smooth(Loblolly, id = "Seed", time = "age", value = "height")
#' fit
#' fit$mean
#' plot(fit)
#' @export
cw_smooth <- function(data, id = NULL, time = NULL, value = NULL, ..., period = NULL, grid = NULL, transform = NULL,
                      derivatives = FALSE, features = FALSE, keep_outliers = FALSE, delta = NULL, nu = NULL,
                      window = NULL, components = NULL, colour = NULL, family = NULL, lower_limit = NULL,
                      upper_limit = NULL, noise = NULL) {
  require_that(is.null(components) || is_count(components), "`components` must be one whole number, of 1 or more")
  options <- options_of("smooth", own_options(), list(...))
  require_that(is.null(colour) || is.null(options[["by"]]), "`colour` is for the report of one fit, and not for `by`")
  run_fit("smooth", as_input(data, options, curves_layout))
}
