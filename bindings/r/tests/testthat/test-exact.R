test_that("thirds of a minute, a second and a day come back identical", {
  expect_own_times(as.difftime(1:9 / 3, units = "mins"), as.difftime(5 / 7, units = "mins"))
  expect_own_times(.POSIXct(1.7e9 + 1:9 / 3, "Europe/Paris"), .POSIXct(1.7e9 + 5 / 7, "Europe/Paris"))
  frame <- list2DF(list(day = .Date(1:9 / 7), by = as.difftime(1:9 / 3, units = "secs"), n = .difftime(1:9, "mins")))
  expect_identical(round_trip(long_input(as.list(frame), list(time = "day", by = "by"), "n")), frame)
})

test_that("integer64 times and coordinates keep every digit", {
  skip_if_not_installed("bit64")
  times <- bit64::as.integer64("1700000000000000001") + bit64::as.integer64(1:9) * 1000000123L
  expect_own_times(times, times[2] + 1L)
  expect_identical(encode(bit64::as.integer64(c(-1, -2, NA, 0))), c("-1", "-2", "", "0"))
  fit <- briefly(cw_anova, images(6), ~1, x = times[1:4], y = bit64::as.integer64(-1:-3))
  expect_setequal(paste(fit$mean$x, fit$mean$y), outer(as.character(times[1:4]), -1:-3, paste))
  expect_lt(max(abs(fitted(fit) - images(6))), 1)
  expect_identical(nrow(drawn(plot(fit), "GeomRect")), 12L)
  expect_warning(as_input(rbind(1:2), list(time = times[1] + 0:1), curves_layout), "too close to tell apart")
})

test_that("times that become one get a warning", {
  frame <- curves(1, .POSIXct(c(1, 1 + 1e-8, 2), "UTC"))
  expect_warning(as_input(frame, list(), curves_layout), "'time' has values near", class = "curvewise_warning")
})
