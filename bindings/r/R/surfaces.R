#' Compress, cluster and classify surfaces
#'
#' Surfaces are images, or sets of scattered points over a rectangle. `cw_surfaces_compress()` reduces each to its
#' heights at a grid of nodes. `cw_surfaces_cluster()` sorts them into groups that look alike. `cw_surfaces_train()`
#' learns from labelled surfaces, so that [cw_predict()] can classify new ones. All three predict missing values.
#'
#' @param data An array whose dimensions are the images, their rows and their columns, or a matrix that is one image.
#'   The pixel in row r and column c lies at x = c and y = rows + 1 - r. The data may also be a data frame with a row
#'   for each point, or the path of a file. With `shape`, a matrix or a data frame has an image in each row.
#' @param id,x,y,value The names of the columns that hold each point's surface, place and value. Each is by default the
#'   column with the argument's own name. For an array, `id` is a vector with an id for each image, and `x` and `y` may
#'   give the coordinates of its columns and of its rows.
#' @inheritParams cw_smooth
#' @param label The name of the column of classes, or for a matrix or an array, a vector of them.
#' @param shape The rows and the columns of the images, if each row of the data is one, with its top row of pixels
#'   first.
#' @param basis The number of nodes along x and along y, such as `c(8, 8)`.
#' @param components The number of components of each mixture, which is chosen from the data by default.
#' @param bounds The rectangle, as the least and greatest x and then y. It is that of the data by default.
#' @param keep_outliers Whether to fit values that look like codes for a missing value, such as -9999, as they are.
#' @return A [fit][cw_results] with the table `imputed`. Compression adds `coefficients`, clustering adds `clusters`
#'   and `templates`, and training adds `templates`.
#' @references Nguyen, McLachlan and Wood, *Mixtures of spatial spline regressions*.
#' @examples
#' bumps <- array(rnorm(20 * 4 * 4, sd = 0.2), c(20, 4, 4))
#' bumps[1:10, 1:2, ] <- bumps[1:10, 1:2, ] + 1
#' fit <- cw_surfaces_cluster(bumps, components = 2)
#' table(fit$clusters$cluster)
#' plot(fit)
#' @name cw_surfaces
NULL

surfaces_function <- function(task) {
  function(data, id = NULL, x = NULL, y = NULL, value = NULL, ..., label = NULL, shape = NULL, basis = NULL,
           components = NULL, bounds = NULL, keep_outliers = FALSE) {
    options <- options_of("surfaces", own_options(), list(...))
    run_fit(c("surfaces", task), as_input(data, options, surfaces_layout))
  }
}

#' @rdname cw_surfaces
#' @export
cw_surfaces_compress <- surfaces_function("compress")

#' @rdname cw_surfaces
#' @export
cw_surfaces_cluster <- surfaces_function("cluster")

#' @rdname cw_surfaces
#' @export
cw_surfaces_train <- surfaces_function("train")
