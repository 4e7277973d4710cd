# A fit that is too short to converge, without the warning of that.
briefly <- function(fit, ...) {
  suppressWarnings(fit(..., chains = 2, warmup = 10, draws = 10, quiet = TRUE), classes = "curvewise_warning")
}
brief_flags <- c("--chains=2", "--warmup=10", "--draws=10", "--no-report")

# A function that computes its value once, so that tests can share a fit.
once <- function(value) {
  function() value
}

odd_labels <- c(
  "=1+1", "-x", "'=q", "it's", " padded ", "NA", "007", "7", "\u00e9\u4e2d\U0001F600", "a,\"b\"", "two\r\nlines",
  "#c", "--id", "$(x) `y`"
)

curves <- function(ids = 1:6, times = 1:6) {
  frame <- data.frame(id = rep(ids, each = length(times)), time = rep(times, length(ids)))
  step <- rep(seq_along(times), length(ids))
  frame$value <- 5 + sin(step / 2) + cos(match(frame$id, ids)) + 0.1 * sin(seq_along(step)^2)
  frame
}

odd_curves <- function() {
  start <- as.POSIXct("2021-10-31 00:00:00", "Europe/Paris")
  frame <- curves(factor(odd_labels, rev(odd_labels), ordered = TRUE), start + 3600 * 0:5)
  frame$value[2] <- NA
  stats::setNames(frame, c("--out", "=when \u00e9", "a, \"b\""))
}

images <- function(count = 12) {
  stack <- array(0.1 * sin(seq_len(count * 12)^2), c(count, 3, 4))
  top <- seq(1, count, 2)
  stack[top, 1, ] <- stack[top, 1, ] + 1
  stack
}

# Runs the command line as a person would, on a file that R's own functions write.
command_line <- function(command, frame, flags) {
  file <- tempfile(fileext = ".csv")
  out <- tempfile()
  fractions <- vapply(frame, function(column) is.numeric(column) && is.double(column), TRUE)
  frame[fractions] <- lapply(frame[fractions], sprintf, fmt = "%.17g")
  utils::write.csv(frame, file, row.names = FALSE)
  java <- java_command(properties = NULL)
  processx::run(java[1], c(java[-1], command, file, flags, "--out", out), wd = java_folder())
  out
}

expect_same_files <- function(fit, folder) {
  files <- list.files(folder, "\\.csv$")
  testthat::expect_setequal(grep("\\.csv$", store_of(fit)$files, value = TRUE), files)
  for (file in files) {
    testthat::expect_identical(stored_bytes(store_of(fit), file), read_bytes(file.path(folder, file)), label = file)
  }
}

# Data through the exchange format and back, without Java.
round_trip <- function(input) {
  path <- withr::local_tempfile()
  write_input(input, path)
  read_input(read_bytes(path))
}

expect_refused <- function(call, words) {
  testthat::expect_error(call, words, fixed = TRUE, class = "curvewise_input_error")
}

drawn <- function(figure, geom) {
  layer <- Position(function(layer) inherits(layer$geom, geom), figure$layers)
  ggplot2::layer_data(figure, layer)
}

expect_own_times <- function(times, new) {
  frame <- list2DF(list(id = rep(1:3, each = 9), time = rep(times, 3), value = curves(1:3, 1:9)$value))
  frame$value[2] <- NA
  fit <- briefly(cw_smooth, frame)
  loaded <- cw_load(cw_save(fit, withr::local_tempfile()))
  # The bits of an integer64 may look like NaN, which waldo would take for any other.
  same <- function(found, expected) testthat::expect_true(identical(found, expected, FALSE, FALSE))
  for (each in list(fit, loaded)) {
    same(each$curves$time, frame$time)
    same(each$data$time, frame$time)
    same(each$imputed$time, times[2])
    testthat::expect_identical(fitted(each), each$curves$mean)
  }
  at <- c(new, times[7])
  same(suppressWarnings(predict(loaded, at = at, quiet = TRUE))$mean$time, at)
  same(suppressWarnings(predict(loaded, frame[1:3, ], quiet = TRUE))$curves$time, times)
  testthat::expect_silent(ggplot2::ggplot_build(plot(fit)))
}
