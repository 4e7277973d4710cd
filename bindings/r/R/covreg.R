#' A covariance matrix that changes
#'
#' Fits the means, variances and correlations of several series as functions of time, or of other predictors. Times may
#' be irregular or repeated, and values may be missing.
#'
#' @param data A data frame or a matrix with a row for each time and a column for each series, a time series, or the
#'   path of a file. With `id` and `value`, a data frame has a row for each value.
#' @param time The names of the columns of the predictors, which is `"time"` by default. For a matrix, it is a vector of
#'   times, and is by default its row names, or else counts from 1.
#' @param id,value In a data frame with a row for each value, the names of the columns of the series and of the values.
#' @inheritParams cw_smooth
#' @param log Whether to model the logarithms of the values. The results are then in logs.
#' @param dictionary The number of patterns that the series share. By default it is the number of series, up to 10.
#' @param factors The number of latent factors, which is twice `dictionary` by default.
#' @param kappa,mean_kappa How fast the covariance and the mean may change. By default they are chosen from the data.
#' @param constant Whether the covariance is constant, so that only the mean changes.
#' @param keep_outliers Whether to fit values that look like codes for a missing value, such as -9999, as they are.
#' @return A [fit][cw_results] with the tables `mean`, `variance`, `imputed` and `draws`. [cw_predict()] gives the
#'   covariances and the correlations.
#' @references Fox and Dunson, *Bayesian nonparametric covariance regression*.
#' @examples
#' # This run is too short to converge. Leave out `warmup` and `draws` for a real one.
#' returns <- 100 * diff(log(EuStockMarkets[1:41, c("DAX", "FTSE")]))
#' fit <- cw_covreg(returns, warmup = 20, draws = 20)
#' plot(fit, "variance")
#' @export
cw_covreg <- function(data, time = NULL, id = NULL, value = NULL, ..., log = FALSE, dictionary = NULL, factors = NULL,
                      kappa = NULL, mean_kappa = NULL, constant = FALSE, keep_outliers = FALSE) {
  options <- options_of("covreg", own_options(), list(...))
  run_fit("covreg", as_input(data, options, series_layout))
}
