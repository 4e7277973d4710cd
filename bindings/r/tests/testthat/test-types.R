test_that("every type of column comes back as it went in", {
  frame <- list2DF(list(
    text = odd_labels[1:4], whole = c(-1L, 0L, NA, 100000L), truth = c(TRUE, FALSE, NA, TRUE),
    number = c(0.1 + 0.2, 1e-300, NA, 1e22), factor = factor(c("b", "a", NA, "NA"), c("b", "unused", "NA", "a")),
    ordered = ordered(c(2, 10, 1, 2)), single = factor(rep("one", 4)),
    date = as.Date(c("2020-02-29", "1969-12-31", NA, "0987-01-02")),
    paris = as.POSIXct("2021-10-31 01:30:00", "Europe/Paris") + c(0, 3600.25, 7200, NA),
    local = .POSIXct(c(0, 1e9, -1.5, 86400), ""), minutes = as.difftime(c(10, 7, 0.1, NA), units = "mins")
  ))
  names(frame)[1] <- "'=odd, \"name\" \u00e9"
  expect_identical(round_trip(long_input(as.list(frame), list(id = "whole"), names(frame))), frame)
  labels <- list(id = odd_labels)
  expect_identical(round_trip(long_input(labels, list(id = "id")))$id, odd_labels)
})

test_that("numbers keep their last bit, in the shortest text", {
  numbers <- withr::with_seed(1, stats::rnorm(60000))
  expect_identical(round_trip(long_input(list(v = numbers), list(value = "v")))$v, numbers)
  expect_identical(encode(c(7, 0.1, 1e5, -0, NaN, -Inf)), c("7", "0.1", "100000", "0", "", "-Inf"))
})

test_that("text in another encoding is written as UTF-8", {
  expect_identical(charToRaw(encode(iconv("\u00e9", "UTF-8", "latin1"))), as.raw(c(0xc3, 0xa9)))
  withr::local_locale(LC_CTYPE = "C")
  expect_identical(charToRaw(encode(rawToChar(as.raw(c(0xc3, 0xa9))))), as.raw(c(0xc3, 0xa9)))
})

test_that("a table of results is read exactly, and a damaged one is refused", {
  csv <- cut_csv(charToRaw("a,'=b\n'-x,1.5E-7\nNA,\n''=y,-Inf\n"), "t")
  expect_identical(csv$header, c("a", "=b"))
  expect_identical(csv$text(1), c("-x", "NA", "'=y"))
  expect_identical(csv$numbers(2), c(1.5e-7, NA, -Inf))
  expect_null(csv$numbers(1))
  expect_identical(as_measured(cut_csv(charToRaw("t\n1970-01-01T01:30\n"), "t"), 1), .POSIXct(5400, "UTC"))
  expect_identical(cut_csv(charToRaw("a,b\n"), "t")$numbers(1), numeric())
  for (text in c("", "a,b\n1,2\n3", "a,b\n1\n2,3,4\n")) expect_refused(cut_csv(charToRaw(text), "t"), "'t' is damaged")
})

test_that("the types that Python writes are understood", {
  text <- paste0(
    table_signature, '{"roles":{"id":["n"],"time":["t"]},"later":1,"columns":{"n":{"type":"integer"},',
    '"t":{"type":"datetime"},"d":{"type":"duration"},"u":{"type":"unheard of"},',
    '"g":{"type":"integer","levels":["10","2"],"ordered":true}}}\n',
    '"n","t","d","u","g"\n"9007199254740993","2020-01-02T03:00:00","1.5","007",2\n'
  )
  expect_identical(as.list(read_input(charToRaw(text))), list(
    n = "9007199254740993", t = as.POSIXct("2020-01-02 03:00:00", "UTC"), d = as.difftime(1.5, units = "hours"),
    u = "007", g = ordered("2", c("10", "2"))
  ))
})
