test_that("new images get the fit's classes", {
  side <- factor(rep(c("-top", "none"), 6), c("none", "-top"))
  rows <- data.frame(t(apply(images(), 1, t)), side)
  expect_warning(
    fit <- cw_surfaces_train(rows, label = "side", shape = 3:4, components = 1, quiet = TRUE),
    "fewer than 15 surfaces"
  )
  expect_identical(new_input(fit, rows, list())$columns, as.list(fit$data))
  expect_identical(new_input(fit, as.matrix(rows[1:12]), list())$options$shape, 3:4)
  expect_refused(predict(fit, images()[, 1:2, ]), "the fit's images have 3 rows and 4 columns")
  predicted <- predict(fit, images(2), id = c(0.5, 7), label = c("-top", "-top"), quiet = TRUE)
  expect_identical(as.list(predicted$classes[1:2]), list(id = c(0.5, 7), class = side[1:2]))
  expect_true("probability_-top" %in% names(predicted$classes))
  expect_identical(predicted$measures, c("error rate" = 0.5))
  expect_type(predicted$confusion$label, "character")
  expect_identical(nrow(drawn(plot(fit), "GeomRect")), 24L)
})

test_that("images give the command line's clusters", {
  stack <- replace(images(), 1, NA)
  fit <- cw_surfaces_cluster(stack, components = 2, quiet = TRUE)
  rows <- data.frame(t(apply(stack, 1, t)))
  expect_same_files(fit, command_line(c("surfaces", "cluster"), rows, c("--shape=3x4", "--components=2")))
  expect_identical(fit$clusters$id, 1:12)
  expect_identical(fit$clusters$cluster, rep(fit$clusters$cluster[1:2], 6))
  expect_identical(unlist(fit$imputed[c("id", "x", "y")]), c(id = 1, x = 1, y = 3))
})

test_that("fitted images have the error that compression reports", {
  fit <- cw_surfaces_compress(images(2), basis = c(2, 2), quiet = TRUE)
  expect_equal(mean((fitted(fit) - images(2))^2), fit$summary$mse)
  expect_identical(fit$warnings, character())
  expect_true(fit$converged)
})

test_that("a file is read as the command line reads it", {
  withr::local_dir(withr::local_tempdir())
  writeLines(c("id;x;y;value", "01;0;0;0,5", "01;0;1;1", "01;1;0;2", "01;1;1;3"), "-points.csv")
  fit <- cw_surfaces_compress("-points.csv", basis = c(2, 2), delimiter = ";", out = "results", quiet = TRUE)
  expect_identical(fit$coefficients$id, rep("01", 4))
  expect_equal(sort(fit$coefficients$value), c(0.5, 1, 2, 3))
  expect_true(file.exists("results/fit.cw"))
})
