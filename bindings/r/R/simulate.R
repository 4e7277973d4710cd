#' Simulate the papers' data
#'
#' Makes the simulated data of a model's paper, with the truth beside them.
#'
#' @param kind `"smooth"`, `"anova"`, `"covreg"` or `"surfaces"`.
#' @param seed The seed of all random numbers, which is 1 by default.
#' @param missing The share of the values to hide.
#' @param case For `"smooth"` and `"covreg"`, the paper's case 1 or 2.
#' @param curves,points For `"smooth"`, the numbers of curves and of times.
#' @param years For `"anova"`, the years of each of the four runs.
#' @param shape For `"anova"` and `"surfaces"`, the rows and the columns of the grid.
#' @param series,times For `"covreg"`, the numbers of series and of times.
#' @param surfaces,classes For `"surfaces"`, the numbers of images and of classes.
#' @param out,force,quiet As for [every fit][cw_options].
#' @return [Results][cw_results] with the table `data`, and with tables of the truth whose names start with `true_`.
#' @examples
#' simulated <- cw_simulate("smooth", curves = 3, points = 5, missing = 0.2)
#' head(simulated$data)
#' @export
cw_simulate <- function(kind, seed = NULL, missing = NULL, case = NULL, curves = NULL, points = NULL, years = NULL,
                        shape = NULL, series = NULL, times = NULL, surfaces = NULL, classes = NULL, out = NULL,
                        force = FALSE, quiet = FALSE) {
  kinds <- c("smooth", "anova", "covreg", "surfaces")
  require_that(is_text(kind) && kind %in% kinds, "`kind` must be one of ", listing(kinds))
  options <- own_options()
  run_with_input(c("simulate", kind), list(options = options), function(store, events) {
    new_results(store, NULL, list(), NULL)
  })
}
