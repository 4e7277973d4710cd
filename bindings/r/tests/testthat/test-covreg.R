test_that("series give the command line's fit, and their correlations", {
  frame <- data.frame(day = as.Date("2020-01-01") + 0:11, matrix(curves(1:3, 1:12)$value, 12))
  names(frame)[-1] <- c("=a", "b, c", "007")
  frame[3, 2] <- NA
  fit <- briefly(cw_covreg, frame, "day", kappa = 2, dictionary = 2)
  folder <- command_line("covreg", frame, c(brief_flags, "--kappa=2", "--dictionary=2"))
  expect_same_files(fit, folder)
  expect_identical(cw_load(folder)$variance, fit$variance)
  expect_identical(as.list(fit$imputed[1:2]), list(id = "=a", time = frame$day[3]))
  expect_identical(fitted(fit), fit$mean$mean[order(match(fit$mean$id, names(frame)))])

  predicted <- predict(fit, at = frame$day[1:2] + 0.5, series = c("b, c", "=a"), hpd = TRUE, quiet = TRUE)
  expect_identical(unique(predicted$correlation$id1), c("b, c", "=a"))
  expect_identical(unique(predicted$correlation$time), frame$day[1:2] + 0.5)
  expect_identical(nrow(drawn(plot(predicted), "GeomLine")), 2L)
})

test_that("a simulation has its truth beside it", {
  simulated <- cw_simulate("covreg", series = 2, times = 5, missing = 0.2)
  expect_identical(dim(simulated$data), c(5L, 3L))
  expect_true(anyNA(simulated$data))
  expect_identical(unique(simulated$true_mean$id), names(simulated$data)[-1])
})

test_that("a predictor may have the name of another column of the results", {
  frame <- data.frame(group = 1:3 / 2, time = 1:24, site = rep(2:1, each = 12), a = sin(1:24), b = cos(1:24))
  fit <- briefly(cw_covreg, frame, c("group", "time"), by = "site", kappa = 1)
  expect_identical(fit$groups$group, 2:1)
  expect_identical(as.list(fit$mean[1, 1:4]), list(group = 2L, id = "a", group.1 = 0.5, time = 1L))
  expect_identical(fitted(fit), with(fit$mean, mean[order(id, time)]))
  expect_identical(levels(plot(fit, id = "a", group = 1)$data$panel), paste("1, a, group.1", 1:3 / 2))
  expect_length(drawn(plot(fit), "GeomLine")$y, 48)

  names(frame)[1:2] <- c("mean", "id")
  fit <- briefly(cw_covreg, frame[-3], c("mean", "id"), kappa = 1)
  expect_named(fit$mean, c("id", "mean.1", "id.1", "mean", "sd", "lower", "upper"))
  expect_identical(fitted(fit), with(fit$mean, mean[order(id, id.1)]))
  pairs <- predict(fit, at = frame[1, 1:2], quiet = TRUE)$covariance
  expect_identical(as.list(pairs[1, 1:3]), list(mean.1 = 0.5, id = 1L, id1 = "a"))
})
