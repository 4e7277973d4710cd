#' Bayesian analysis of curves and surfaces
#'
#' Each function runs a model of the Curvewise command line, which the package carries, and gives the same results.
#'
#' * [cw_smooth()] recovers curves from noisy values, with their mean, covariance and components.
#' * [cw_anova()] finds the effects of factors on curves and maps.
#' * [cw_covreg()] fits a covariance matrix that changes over time.
#' * [cw_surfaces] compresses, clusters and classifies images and scattered surfaces.
#'
#' [cw_options] lists the options that they share, and [cw_results] describes what they return.
#'
#' @section Java:
#' The package needs Java 17 or later. It uses the one in `JAVA_HOME` if that variable is set, and otherwise the one on
#' the path. `JAVA_OPTS` is passed on, so `Sys.setenv(JAVA_OPTS = "-Xmx8g")` gives fits 8 GB of memory. Interrupting a
#' function ends its Java.
#'
#' @section Conditions:
#' Errors have the class `curvewise_error`. They also have `curvewise_input_error` if the data or the arguments are at
#' fault, and `curvewise_java_error` if Java is missing or too old. Warnings have the class `curvewise_warning`. Notes
#' and progress are messages of the class `curvewise_message`, and progress also has `curvewise_progress`.
#'
#' @name curvewise-package
#' @aliases curvewise
#' @docType package
NULL
