test_that("cells beyond a limit are fitted, are drawn at it, and have no residual", {
  frame <- curves()
  below <- frame$value <= 5
  written <- briefly(cw_smooth, transform(frame, value = ifelse(below, "<5", number_text(value))))
  given <- briefly(cw_smooth, frame, lower_limit = 5)
  expect_identical(fitted(written), fitted(given))
  expect_equal(residuals(given), ifelse(below, NA, frame$value - fitted(given)))
  expect_equal(residuals(written), residuals(given))
  expect_equal(drawn(plot(written), "GeomPoint")$y, pmax(frame$value, 5))
})

test_that("logical values are binary ones, and their fitted values are probabilities", {
  frame <- transform(curves(1:8), group = id %% 2 == 0, value = replace(value > 5.6, 2, NA))
  fit <- briefly(cw_anova, value ~ group, frame, family = "binary")
  expect_equal(fitted(fit) + residuals(fit), as.numeric(frame$value))
  expect_true(all(fitted(fit) > 0 & fitted(fit) < 1))
  expect_output(print(fit), "Family: binary")
})

test_that("errors about the kind of values name the arguments", {
  expect_refused(cw_smooth(curves(), noise = "persistent", upper_limit = 6), '`noise = "persistent"` is for measured')
  expect_refused(cw_smooth(curves(), family = stats::poisson), '`family` must be "gaussian", "count" or "binary"')
})
