test_that("a missing or old Java gets one sentence", {
  sentence <- "^Curvewise needs Java 17 or later: install it, or set JAVA_HOME\\.$"
  withr::local_envvar(JAVA_HOME = tempfile())
  expect_error(cw_smooth(curves()), sentence, class = "curvewise_java_error")
  withr::local_envvar(JAVA_HOME = NA, PATH = tempfile())
  expect_error(cw_devices(), sentence, class = "curvewise_java_error")
  expect_error(fail_with(1, character(), "FindException: Module jdk.incubator.vector not found"), sentence)
})

test_that("JAVA_OPTS is passed on, and a Java that cannot start says why", {
  withr::local_envvar(JAVA_OPTS = "-XX:+UseParallelGC  -XX:NoSuchOption")
  expect_false("-XX:+UseSerialGC" %in% java_command())
  expect_error(cw_smooth(curves()), "NoSuchOption", class = "curvewise_error")
})

test_that("a call does without start-up options that it cannot read", {
  name <- basename(quick_start(java_program()))
  withr::local_envvar(R_USER_CACHE_DIR = withr::local_tempdir())
  dir.create(file.path(tools::R_user_dir("curvewise", "cache"), name), recursive = TRUE)
  expect_gt(length(events_of(run_command(character()), "command")), 0)
})

test_that("variables need not be valid text, and are left as they were", {
  skip_on_os("windows")
  odd <- rawToChar(as.raw(c(0x2f, 0x61, 0xff)))
  withr::local_envvar(
    ODD = odd, JAVA_HOME = NA, PATH = paste0(odd, ":", dirname(java_program())), R_USER_CACHE_DIR = odd,
    JAVA_OPTS = paste0(" -Dodd=", odd), LC_ALL = NA
  )
  expect_s3_class(expect_silent(briefly(cw_smooth, curves())), "cw_fit")
  expect_identical(Sys.getenv("LC_ALL", NA), NA_character_)
})

test_that("Java's errors name the argument and the row", {
  frame <- curves()
  frame$value[4] <- -1
  error <- expect_refused(cw_smooth(frame, transform = "log", quiet = TRUE), "leave out `transform`")
  expect_match(conditionMessage(error), "^row 4, ")
})

test_that("an interrupt ends Java, and leaves no temporary files", {
  skip_on_os("windows")
  children <- function() Filter(function(child) ps::ps_name(child) == "java", ps::ps_children(ps::ps_handle()))
  files <- list.files(tempdir())
  during <- NULL
  outcome <- tryCatch(
    withCallingHandlers(
      cw_smooth(curves(), warmup = 1e5),
      curvewise_progress = function(progress) {
        during <<- children()
        tools::pskill(Sys.getpid(), tools::SIGINT)
      },
      message = function(message) invokeRestart("muffleMessage")
    ),
    interrupt = function(interrupt) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_length(during, 1)
  expect_length(children(), 0)
  expect_identical(list.files(tempdir()), files)
})

test_that("progress is redrawn at a console, and has a line for each stage in a log", {
  shown <- function(redraw) {
    progress <- progress_display(redraw)
    capture_messages({
      for (done in c(10, 5)) progress$show(list(stage = "sampling", done = done, total = 20))
      progress$clear()
    })
  }
  expect_identical(shown(TRUE), c("\rsampling: 10 of 20", "\rsampling: 5 of 20 ", paste0("\r", strrep(" ", 17), "\r")))
  expect_identical(shown(FALSE), "sampling\n")
})
