test_that("every option of the command line is an argument, and no other is", {
  commands <- events_of(run_command(character()), "command")
  flags <- lapply(commands, function(command) argument_name(unlist(command$options)))
  names(flags) <- vapply(commands, `[[`, "", "name")
  simulations <- startsWith(names(flags), "simulate ")
  flags <- c(flags[!simulations], list(simulate = unique(unlist(flags[simulations]))))
  expect_gte(length(flags), 10)
  for (command in names(flags)) {
    arguments <- names(formals(getExportedValue("curvewise", paste0("cw_", chartr(" ", "_", command)))))
    shared <- if ("..." %in% arguments) shared_options(strsplit(command, " ")[[1]])
    expect_setequal(c(setdiff(arguments, c(not_flags, if (command == "resume") "path")), shared), flags[[command]])
  }
})

test_that("arguments become single words", {
  options <- list(
    id = c("a b", "-c"), seed = 1e6, keep_outliers = TRUE, force = FALSE, report = FALSE, nugget = TRUE, nu = NULL,
    basis = c(4, 5), bounds = c(-1, 1 / 3)
  )
  expect_identical(option_words(options), c(
    "--id=a b", "--id=-c", "--seed=1000000", "--keep-outliers", "--no-report", "--basis=4x5", "--bounds=-1",
    "--bounds=0.3333333333333333"
  ))
  expect_refused(cw_smooth(curves(), drawz = 1), "there is no argument `drawz`")
  expect_refused(cw_smooth(curves(), features = "yes"), "`features` must be TRUE or FALSE")
  expect_refused(cw_smooth(curves(), seed = NA), "`seed` must be numbers or text")
})

test_that("messages name arguments, and leave labels alone", {
  expect_identical(
    reworded(c(
      "give --keep-outliers, --no-nugget or --transform log; raise --variance-max.",
      "line 3: the curve's id 'it's --force line 2' needs --id a --id 'b c'", NA,
      "Invalid value for option '--chains': see groups.csv and 'curvewise resume /a b'"
    ), row_place),
    c(
      'give `keep_outliers = TRUE`, `nugget = FALSE` or `transform = "log"`; raise `variance_max`.',
      "row 3: the curve's id 'it's --force line 2' needs `id = c(\"a\", \"b c\")`", NA,
      'Invalid value for `chains`: see `$groups` and cw_resume("/a b")'
    )
  )
  expect_identical(reworded("line 3 of a file"), "line 3 of a file")
})
