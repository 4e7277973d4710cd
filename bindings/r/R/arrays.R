# Matrices and arrays as inputs. Arguments that would name a frame's columns are vectors along their sides.

# The vector that an argument gives for one side of an array, or else the default.
side <- function(options, name, size, default = NULL) {
  given <- options[[name]]
  if (is.null(given)) {
    return(default)
  }
  values <- plain_column(given, name %in% axis_roles)
  require_that(length(values) == size, "for a matrix or an array, `", name, "` must be a vector of ", size, " values")
  unname(values)
}

side_ids <- function(options, names, size) {
  ids <- side(options, "id", size, if (is.null(names)) seq_len(size) else names)
  groups <- side(options, "by", length(options[["by"]]))
  keys <- if (length(groups) == size) list2DF(list(ids, groups)) else ids
  require_that(!anyDuplicated(keys), "the id '", encode(ids)[anyDuplicated(keys)], "' is given twice; each curve, ",
               "series or surface of a matrix or an array needs its own")
  ids
}

# The places that a side's names give, as numbers or as dates. Names of any other kind need the argument.
side_places <- function(options, argument, names, default) {
  if (!is.null(options[[argument]]) || is.null(names)) {
    return(side(options, argument, length(default), default))
  }
  if (all(grepl(instant_pattern, names))) {
    return(as_instants(names, NULL))
  }
  numbers <- suppressWarnings(as.numeric(names))
  require_that(!anyNA(numbers), "names such as '", names[is.na(numbers)][1], "' are not numbers or dates, so give ",
               "a vector of ", length(names), " values as `", argument, "`")
  numbers
}

value_name <- function(options) {
  name <- c(options[["value"]], "value")[1]
  require_that(is_text(name), "for a matrix or an array, `value` can only be a name for its values")
  name
}

# `sides` has a list of columns for each dimension. The rows are in the order of as.vector(data).
melted <- function(data, sides, options) {
  size <- dim(data)
  columns <- do.call(c, lapply(seq_along(sides), function(k) {
    index <- as.vector(slice.index(data, k))
    lapply(Filter(Negate(is.null), sides[[k]]), function(column) column[index])
  }))
  value <- value_name(options)
  columns <- c(columns, stats::setNames(list(as.vector(data)), value))
  require_that(!anyDuplicated(names(columns)), "the name '", names(columns)[anyDuplicated(names(columns))],
               "' is taken, so give that column of `design` another")
  own <- intersect(c("id", "time", "x", "y", "by"), setdiff(names(columns), options[["design"]]))
  place <- function(row) paste0("element [", apply(arrayInd(row, size), 1, toString), "]")
  long_input(columns, c(as.list(stats::setNames(own, own)), value = value), names(columns), place)
}

design_columns <- function(design, size) {
  if (is.null(design)) {
    return(list())
  }
  require_that(is.data.frame(design) && nrow(design) == size, "`design` must be a data frame of ", size, " rows")
  Filter(Negate(is.null), lapply(frame_columns(design, NULL), plain_column))
}

# Curves are the rows of a matrix, and series its columns. A time series always has a row for each time.
matrix_input <- function(data, options, design = NULL, ids_along = 1) {
  require_that(length(dim(data)) <= 2, "curves and series must be a matrix, and not an array of more dimensions")
  if (stats::is.ts(data)) {
    if (is.null(options[["time"]])) options$time <- as.numeric(stats::time(data))
    ids_along <- 2
  }
  if (length(dim(data)) < 2) {
    data <- matrix(data, dimnames = list(names(data), NULL))
    if (ids_along == 1) data <- t(data)
  }
  times_along <- 3 - ids_along
  count <- dim(data)[ids_along]
  sides <- list()
  factors <- design_columns(design, count)
  ids <- side_ids(options, dimnames(data)[[ids_along]], count)
  sides[[ids_along]] <- c(list(id = ids, colour = side(options, "colour", count)), factors)
  times <- side_places(options, "time", dimnames(data)[[times_along]], seq_len(dim(data)[times_along]))
  sides[[times_along]] <- list(time = times)
  sides[[1]] <- c(sides[[1]], list(by = side(options, "by", nrow(data))))
  melted(unclass(data), sides, c(options, list(design = names(factors))))
}

# One surface as a stack of one.
as_stack <- function(data) {
  require_that(length(dim(data)) %in% 2:3, "surfaces must be a matrix, or an array of surfaces, rows and columns")
  if (is.matrix(data)) array(data, c(1, dim(data)), list(NULL, rownames(data), colnames(data))) else data
}

maps_input <- function(data, options, design = NULL) {
  require_that(is.null(options[["time"]]), "give `time` for curves, or `x` and `y` for maps, but not both")
  data <- as_stack(data)
  size <- dim(data)
  factors <- design_columns(design, size[1])
  maps <- list(
    id = side_ids(options, dimnames(data)[[1]], size[1]), by = side(options, "by", size[1]),
    label = side(options, "label", size[1])
  )
  rows <- list(y = side_places(options, "y", dimnames(data)[[2]], rev(seq_len(size[2]))))
  columns <- list(x = side_places(options, "x", dimnames(data)[[3]], seq_len(size[3])))
  input <- melted(data, list(c(maps, factors), rows, columns), c(options, list(design = names(factors))))
  if (!is.null(maps$label)) input$roles$label <- "label"
  input
}

# An array of images, a matrix that is one image, or with `shape` a matrix that has an image in each row.
images_input <- function(data, options) {
  require_that(is.numeric(data), "images must hold numbers")
  shape <- options[["shape"]]
  require_that(is.null(shape) || (is.numeric(shape) && length(shape) == 2), "`shape` must be two numbers")
  if (!is.null(options[["x"]]) || !is.null(options[["y"]])) {
    require_that(is.null(shape), "give `shape` for images, or `x` and `y` for points, but not both")
    return(maps_input(data, options))
  }
  stacked <- if (is.null(shape) || !is.matrix(data)) list(dim = dim(data))
  if (!is.null(stacked)) {
    data <- as_stack(data)
    require_that(is.null(shape) || identical(as.numeric(shape), as.numeric(dim(data)[2:3])),
                 "`shape` differs from the rows and columns of the array")
    shape <- dim(data)[2:3]
    data <- matrix(aperm(data, c(1, 3, 2)), dim(data)[1], dimnames = list(dimnames(data)[[1]], NULL))
  }
  keys <- Filter(Negate(is.null), list(
    id = side_ids(options, rownames(data), nrow(data)), label = side(options, "label", nrow(data)),
    by = side(options, "by", nrow(data))
  ))
  pixels <- lapply(seq_len(ncol(data)), function(k) as.vector(data[, k]))
  list(
    columns = c(keys, stats::setNames(pixels, paste0("p", seq_along(pixels)))),
    roles = as.list(stats::setNames(names(keys), names(keys))),
    options = list(shape = shape),
    images = c(list(shape = shape), stacked),
    place = function(row) sprintf("image %.0f", row)
  )
}
