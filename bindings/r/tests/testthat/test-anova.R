test_that("a formula gives the command line's fit, with the user's levels", {
  frame <- curves(1:12, 1:5)
  frame$pace <- factor(c("slow", "fast"), c("slow", "fast"))[(frame$id - 1) %% 2 + 1]
  frame$subject <- (frame$id + 3L) %/% 4L
  frame$speed <- frame$id %% 5
  frame$age <- frame$id %% 3
  frame$value <- exp(0.01 * frame$value + (frame$pace == "fast") + 0.3 * frame$subject + 0.2 * frame$age +
                       0.05 * frame$speed * frame$time)
  fit <- briefly(cw_anova, log(value) ~ pace + slope(speed) + (1 | subject), frame, covariate = "age")
  expect_same_files(fit, command_line("anova", frame, c(
    brief_flags, "--model=pace+slope(speed)+(1|subject)", "--covariate=age", "--transform=log", "--id=id",
    "--time=time", "--value=value"
  )))
  expect_identical(levels(fit$effects$level), c("slow", "fast", "speed", "1", "2", "3"))
  expect_identical(levels(fit$contrasts$other), c("slow", "fast"))
  expect_type(fit$effects$time, "integer")
  expect_lt(max(abs(log(fitted(fit) / frame$value))), 0.05)
  expect_setequal(drawn(plot(fit), "GeomLine")$y, fit$effects$mean)
  expect_output(print(summary(fit)), "Model: pace.*Terms:")
})

test_that("slopes by level and by subject are in the fitted values", {
  frame <- curves(1:24, 1:5)
  frame$subject <- (frame$id + 5L) %/% 6L
  frame$side <- c("left", "right")[frame$subject %% 2 + 1]
  frame$speed <- frame$id %% 5
  frame$value <- 0.01 * frame$value + (frame$subject + 2 * (frame$side == "left")) * frame$speed
  fit <- briefly(cw_anova, value ~ side * slope(speed) + (1 + speed || subject), frame)
  expect_true(all(c("side:slope(speed)", "subject:slope(speed)") %in% fit$effects$term))
  expect_lt(max(abs(fitted(fit) - frame$value)), 0.1)
  expect_identical(with_formula(list(), ~ slope(x) + (0 + x | s))$model, "slope(x) + (0+x|s)")
})

test_that("a covariate that changes along the curves is in the fitted values", {
  frame <- curves(1:12, 1:5)
  frame$light <- (frame$id * frame$time) %% 7 + 3 * frame$time
  frame$value <- 0.01 * frame$value + 2 * frame$light
  fit <- briefly(cw_anova, value ~ slope(light), frame)
  expect_lt(max(abs(fitted(fit) - frame$value)), 0.1)
})

test_that("an array of maps is fitted, and predicted at named coordinates", {
  design <- data.frame(side = factor(rep(c("top", "none"), 3), c("top", "none")))
  fit <- briefly(cw_anova, images(6), ~side, design = design, x = c(10, 20, 30, 40))
  expect_lt(max(abs(fitted(fit) - images(6))), 0.3)
  effects <- predict(fit, at = data.frame(y = 3, x = 20), quiet = TRUE)$effects
  expect_identical(as.list(effects[1, c("x", "y")]), list(x = 20, y = 3L))
  expect_equal(effects$mean[effects$level %in% "top"], 0.5, tolerance = 0.3)
  expect_identical(nrow(drawn(plot(fit), "GeomRect")), 24L)
  expect_refused(predict(fit, images(6)), "takes no `newdata`")
})

test_that("the levels of an interaction follow those of its factors", {
  types <- list(columns = list(a = list(levels = list("z", "y")), b = list(type = "text")))
  table <- with_levels(data.frame(term = "a:b", level = c("y:1", "y:2", "z:1", "z:2")), types)
  expect_identical(levels(table$level), c("z:1", "z:2", "y:1", "y:2"))
})

test_that("a factor named group is not taken for the groups of `by`", {
  design <- data.frame(group = factor(rep(c("t", "c"), 4), c("t", "c")))
  site <- rep(c(20L, 10L), each = 4)
  values <- matrix(0.01 * curves(1:8, 1:5)$value, 8, byrow = TRUE) + (design$group == "t") * site / 10
  fit <- briefly(cw_anova, values, ~group, design = design, by = site, control = c(group = "c"),
                 window = c(2, 4))
  expect_identical(unique(fit$effects$group), c(20L, 10L))
  expect_identical(levels(fit$effects$level), c("t", "c"))
  expect_lt(max(abs(fitted(fit) - values)), 0.1)
  expect_identical(levels(plot(fit, term = "group")$data$panel), c("10, group", "20, group"))
  compared <- fit$window[fit$window$other %in% "c", ]
  expect_identical(as.list(compared[c("group", "to")]), list(group = c(20L, 10L), to = c(4L, 4L)))
  expect_equal(compared$mean, c(2, 1), tolerance = 0.05)
  expect_true(all(compared$holm_alpha >= compared$alpha))
})
