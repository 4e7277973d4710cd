small_fit <- once(cw_surfaces_compress(images(2), basis = c(2, 2), report = FALSE, quiet = TRUE))

contents <- function(folder) {
  names <- list.files(folder, all.files = TRUE, no.. = TRUE)
  stats::setNames(lapply(file.path(folder, names), read_bytes), names)
}

test_that("only files that are as they were written are removed", {
  folder <- cw_save(small_fit(), withr::local_tempfile())
  saved <- contents(folder)
  mine <- c(imputed.csv = "mine", "kept-1-imputed.csv" = "older", edited.csv = "changed", stale.csv = "written")
  for (name in names(mine)) write_bytes(charToRaw(mine[[name]]), file.path(folder, name))
  cat(paste0(c("stale.csv", "edited.csv"), "\t", tools::md5sum(file.path(folder, "stale.csv")), "\n"), sep = "",
      file = file.path(folder, ".curvewise"), append = TRUE)
  expect_identical(capture_warnings(cw_save(small_fit(), folder, force = TRUE)),
                   "imputed.csv is not as Curvewise wrote it, and is now kept-2-imputed.csv")
  kept <- c("kept-2-imputed.csv" = "mine", mine[2:3])
  expect_mapequal(contents(folder), c(saved, lapply(kept, charToRaw)))
  expect_silent(cw_save(small_fit(), folder, force = TRUE))
})

test_that("an edited table is still protected where it is saved", {
  first <- cw_save(small_fit(), withr::local_tempfile())
  writeLines("mine", file.path(first, "imputed.csv"))
  expect_silent(cw_save(cw_load(first), first, force = TRUE))
  second <- cw_save(cw_load(first), withr::local_tempfile())
  expect_identical(contents(second), contents(first))
  expect_warning(cw_save(small_fit(), second, force = TRUE), "kept-1-imputed.csv", class = "curvewise_warning")
  expect_identical(readLines(file.path(second, "kept-1-imputed.csv")), "mine")
})

test_that("the files of an earlier release load, and are all kept", {
  first <- cw_save(small_fit(), withr::local_tempfile())
  saved <- contents(first)
  files <- list.files(first)
  writeLines(files, file.path(first, ".curvewise"))
  expect_identical(cw_load(first)$coefficients, small_fit()$coefficients)
  second <- cw_save(cw_load(first), withr::local_tempfile())
  expect_identical(readLines(file.path(second, ".curvewise")), files)
  warnings <- capture_warnings(cw_save(small_fit(), second, force = TRUE))
  expect_length(warnings, 1)
  expect_match(warnings, "kept-1-summary.json and the like")
  expect_mapequal(contents(second), c(saved, stats::setNames(saved[files], paste0("kept-1-", files))))
})
