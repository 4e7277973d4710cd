odd_fit <- once(briefly(cw_smooth, odd_curves(), "--out", "=when \u00e9", "a, \"b\"", features = TRUE))

test_that("labels, times and column names come back as they went in", {
  fit <- odd_fit()
  frame <- odd_curves()
  expect_identical(fit$data, frame)
  expect_identical(fit$curves$id, frame[[1]])
  expect_identical(fit$curves$time, frame[[2]])
  expect_identical(as.list(fit$imputed[1:2]), list(id = frame[[1]][2], time = frame[[2]][2]))
  expect_identical(attributes(fit$outliers$time), attributes(frame[[2]]))
  expect_identical(attributes(fit$features$date), attributes(frame[[2]]))
  expect_identical(fitted(fit), fit$curves$mean)
})

test_that("results equal the command line's, whose folder loads", {
  frame <- curves(c("007", "7", "=a", "NA"), c(0.1, 0.5, 1 / 3, 2, 3))
  folder <- command_line("smooth", frame, c(brief_flags, "--id=id", "--seed=3"))
  warnings <- capture_warnings(fit <- cw_smooth(frame, chains = 2, warmup = 10, draws = 10, seed = 3, quiet = TRUE))
  expect_match(warnings, "raise `draws`", all = FALSE)
  expect_identical(warnings, fit$summary$warnings)
  expect_identical(fit[c("warnings", "converged")], list(warnings = warnings, converged = FALSE))
  expect_same_files(fit, folder)
  loaded <- cw_load(folder)
  expect_identical(loaded[c("curves", "draws", "parameters")], fit[c("curves", "draws", "parameters")])
  expect_refused(fitted(loaded), "a fit of a file")
})

test_that("new curves and times are predicted in their own types", {
  fit <- odd_fit()
  new <- odd_curves()[1:12, ]
  new[[1]] <- rep(c(20L, 10L), each = 6)
  at <- new[[2]][c(1, 4)] + 0.5
  expect_warning(predicted <- predict(fit, new, at = at, quiet = TRUE), "fewer than 10 times")
  expect_identical(as.list(predicted$curves[1:2]), list(id = c(20L, 20L, 10L, 10L), time = rep(at, 2)))
  expect_refused(predict(fit), "give `newdata`")
  expect_refused(predict(fit, at = "2021-10-31 01:00"), "`at` must be a POSIXct")
})

test_that("tables are read only when they are asked for", {
  fit <- new_fit(store_of(odd_fit()))
  expect_output(print(fit), "14 curves.*NOT converged.*Tables: .*covariance")
  expect_output(print(summary(fit)), "noise_variance.*Warnings")
  expect_length(attr(fit, "source")$read, 0)
  expect_identical(fit$mean, as.list(odd_fit())$mean)
  expect_identical(ls(attr(fit, "source")$read), "mean")
  expect_refused(fit$means, "there is no table 'means'")
})

test_that("a fit survives saveRDS, and saving and loading", {
  folder <- file.path(withr::local_tempdir(), "a fit *")
  copy <- unserialize(serialize(new_fit(store_of(odd_fit())), NULL))
  expect_null(store_of(copy)$folder)
  cw_save(copy, folder)
  expect_identical(as.list(cw_load(folder)), as.list(odd_fit()))
  expect_match(readLines(cw_report(cw_load(folder), open = FALSE), 1), "html", ignore.case = TRUE)

  writeLines("mine", file.path(folder, "notes.csv"))
  expect_refused(cw_save(copy, folder), "is not empty")
  cw_save(cw_load(folder), folder, force = TRUE)
  loaded <- cw_load(folder)
  expect_identical(names(loaded), names(copy))
  expect_identical(readLines(file.path(folder, "notes.csv")), "mine")

  cat("\n", file = file.path(folder, "summary.json"), append = TRUE)
  expect_refused(loaded$mean, "another fit has replaced this one")
  unlink(file.path(folder, c("summary.json", ".curvewise")), expand = FALSE)
  expect_refused(loaded$mean, "no longer in")
  expect_refused(cw_load(folder), "is not a folder of Curvewise's results")
  expect_refused(cw_save(copy, folder, force = TRUE), "which no fit wrote")
})

test_that("draws load in posterior", {
  skip_if_not_installed("posterior")
  draws <- posterior::as_draws_array(odd_fit())
  expect_identical(dim(draws)[1:2], c(10L, 2L))
  parameters <- odd_fit()$parameters
  expect_equal(mean(draws[, , "noise_variance"]), parameters$mean[parameters$parameter == "noise_variance"])
})

test_that("plots show the chosen curves with their data", {
  figure <- plot(odd_fit(), id = odd_labels[1:2])
  expect_setequal(drawn(figure, "GeomLine")$y, odd_fit()$curves$mean[1:12])
  expect_setequal(drawn(figure, "GeomPoint")$y, odd_curves()[c(1, 3:12), 3])
  expect_identical(plot(odd_fit())$labels$caption, "The first 12 of 14 panels")
  expect_identical(nrow(drawn(plot(odd_fit(), "covariance"), "GeomRect")), 36L)
  expect_refused(plot(odd_fit(), "checks"), "does not hold curves or maps")
  expect_refused(plot(odd_fit(), id = "absent"), "no row has 'absent'")
})

test_that("fitted values go through the rows of many groups only a few times", {
  frame <- curves(1:90, 1:5)
  frame$site <- frame$id %% 30L
  fit <- briefly(cw_smooth, frame, by = "site", report = FALSE)
  cells <- 0
  counting <- function(column) {
    cells <<- cells + length(column)
    encode(column)
  }
  fitted_groups <- fitted_groups
  environment(fitted_groups) <- list2env(list(encode = counting), parent = environment(encode))
  values <- fitted_groups(fit, fit$data, lapply(types_of(fit)$roles, unlist))
  expect_identical(values, fit$curves$mean[order(fit$curves$id)])
  expect_lt(cells, 3 * nrow(frame))
})

test_that("groups are fitted apart, and a stopped run is resumed with its types", {
  frame <- curves(1:9, as.difftime(10 * 1:5, units = "mins"))
  frame$site <- factor(rep(c("=b", "a", "bad"), c(20, 20, 5)), c("bad", "a", "=b"))
  frame$value[45] <- -1
  out <- file.path(withr::local_tempdir(), "d\u00e9j\u00e0")
  skip_if_not(l10n_info()[["UTF-8"]])
  suppressMessages(tryCatch(
    cw_smooth(frame, by = "site", transform = "log", save_fits = TRUE, out = out, chains = 2, warmup = 99, draws = 10),
    curvewise_progress = identity
  ))
  expect_refused(cw_load(out), "cw_resume()")
  warnings <- capture_warnings(fit <- suppressMessages(cw_resume(out)))
  expect_match(warnings[1], "see `$groups`. The first, 'bad': row 45", fixed = TRUE)
  expect_identical(fit$groups$group, unique(frame$site))
  expect_match(fit$groups$message[3], "^row 45.*`transform")
  expect_identical(fit$curves$time, frame$time[1:40])
  expect_identical(fitted(fit), c(fit$curves$mean, rep(NA, 5)))
  expect_length(drawn(plot(fit), "GeomPoint")$y, 40)

  at <- as.difftime(20, units = "mins")
  expect_equal(predict(fit, at = at, group = "a", quiet = TRUE)$mean$mean,
               fit$mean$mean[fit$mean$group == "a" & fit$mean$time == at], tolerance = 0.05)
  expect_refused(predict(fit, at = 20, group = "a"), "`at` must be a difftime")
  expect_refused(predict(fit, at = at), "`group` must be one of '=b', 'a', 'bad'")
  skip_if_not_installed("posterior")
  expect_identical(posterior::ndraws(posterior::as_draws(fit, group = "a")), 20L)
})
