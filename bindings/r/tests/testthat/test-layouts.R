test_that("a matrix of curves takes its ids and times from its names", {
  values <- matrix(1:4, 2, dimnames = list(c("b", "a"), c("2020-01-01", "2020-02-01")))
  input <- as_input(values, list(by = c("g", "h")), curves_layout)
  expect_identical(input$columns, list(
    id = c("b", "a", "b", "a"), by = c("g", "h", "g", "h"),
    time = as.Date(rep(colnames(values), each = 2)), value = 1:4
  ))
  expect_identical(input$place(3), "element [1, 2]")
  colnames(values) <- c("early", "late")
  expect_refused(cw_smooth(values), "give a vector of 2 values as `time`")
  expect_refused(cw_smooth(values, time = 1:3), "`time` must be a vector of 2 values")
  expect_refused(cw_smooth(values, time = 1:2, id = c(1, 1)), "the id '1' is given twice")
})

test_that("a time series has a column for each curve", {
  input <- as_input(stats::ts(cbind(a = 1:2, b = 3:4), start = 2000), list(), curves_layout)
  expect_identical(input$columns, list(time = c(2000, 2001, 2000, 2001), id = c("a", "a", "b", "b"), value = 1:4))
})

test_that("the first row of a map or an image is at the top", {
  picture <- rbind(1:3, 4:6)
  map <- maps_input(picture, list(), data.frame(kind = "k"))$columns
  expect_identical(map$value[map$x == 3 & map$y == 2], 3L)
  expect_identical(map$kind, rep("k", 6))
  image <- images_input(picture, list())
  expect_identical(unlist(image$columns[-1], use.names = FALSE), 1:6)
  expect_identical(image$options$shape, 2:3)
  rows <- as_input(data.frame(digit = "one", t(1:6)), list(shape = 2:3, label = "digit"), surfaces_layout)
  expect_equal(rows$columns, c(image$columns[1], label = "one", image$columns[-1]))
})

test_that("series in columns are stacked, whatever their names", {
  wide <- data.frame(id = 1:2, value2 = c(1, 2), X = c(3, NA), note = "text")
  expect_warning(input <- as_input(wide, list(time = "id"), series_layout), "'note'", class = "curvewise_warning")
  expect_identical(unname(input$columns[c(input$roles$id, "value")]),
                   list(rep(c("value2", "X"), each = 2), c(1, 2, 3, NA)))
  expect_identical(input$place(4), "row 2 of 'X'")
})

test_that("a tibble is read as a data frame is, and unused columns are not written", {
  skip_if_not_installed("tibble")
  frame <- tibble::as_tibble(curves())
  frame$extra <- as.list(frame$id)
  frame$value <- scale(frame$value)
  expect_equal(round_trip(as_input(frame, list(), curves_layout)),
               transform(curves(), value = as.vector(scale(value))))
})

test_that("a code for a missing value is missing in the data that are kept", {
  expect_identical(as_input(rbind(c(1, 2)), list(na = c("2", "none")), curves_layout)$columns,
                   list(id = c(1L, 1L), time = 1:2, value = c(1, NA)))
  expect_identical(as_input(rbind(c(1, 2)), list(na = 1), surfaces_layout)$columns,
                   list(id = 1L, p1 = NA_real_, p2 = 2))
})

test_that("data that could be misread are refused", {
  frame <- curves()
  expect_refused(cw_smooth(stats::setNames(frame, c("tree", "time", "value"))), "name the column of the curves")
  expect_refused(cw_smooth(frame, time = "day"), "`time` names 'day', but the columns are 'id', 'time', 'value'")
  expect_refused(cw_smooth(frame[-3]), "name a column with `value`")
  expect_refused(cw_smooth(cbind(frame, value = 1)), "2 columns named 'value'")
  expect_refused(cw_smooth(transform(frame, value = factor(value))), "must hold numbers")
  expect_refused(cw_smooth(frame[0, ]), "no rows")
  expect_refused(cw_smooth(list(1)), "must be a data frame")
  expect_refused(cw_smooth(frame, sheet = "a"), "`sheet` is for data that are the path of a file")
  expect_refused(cw_smooth(curves(times = as.difftime(1:6, units = "mins")), period = 6), "`period` must be one")
  expect_refused(cw_anova(matrix(1:4, 2), ~diet), "`design`")
})

test_that("formulas become models", {
  model <- function(formula) with_formula(list(), formula)
  expect_identical(model(force ~ pace + (1 | subject)), list(model = "pace + (1|subject)", value = "force"))
  expect_identical(model(log(y) ~ (a + `b-c`)^2 + slope(d) + (1 | e / f)),
                   list(model = "(a + `b-c`)^2 + slope(d) + (1|e/f)", transform = "log", value = "y"))
  expect_identical(model(~1), list(model = "1"))
  expect_refused(model(y ~ factor(a)), "cannot hold factor(a)")
  expect_refused(model(y ~ a - 1), "always has a mean")
  expect_refused(model(log(y + 1) ~ a), "make a column for log(y + 1)")
  expect_warning(note_numeric_factors(y ~ dose + (1 | id), list(dose = 1:3, id = 1:3)), "slope(dose)", fixed = TRUE)
})
