# Starting Java, and listening to it. bindings/README.md in the repository describes the exchange.

java_folder <- function() {
  folder <- system.file("java", package = "curvewise")
  if (!file.exists(file.path(folder, "curvewise.jar"))) {
    fail("This installation of Curvewise has no jars: install the package again.")
  }
  folder
}

fail_for_java <- function() {
  fail("Curvewise needs Java 17 or later: install it, or set JAVA_HOME.", class = "curvewise_java_error")
}

# A variable need not be valid text, which strsplit() and file.path() would demand.
split_variable <- function(name, pattern) {
  parts <- strsplit(Sys.getenv(name), pattern, useBytes = TRUE)[[1]]
  Encoding(parts) <- "unknown"
  parts[nzchar(parts)]
}

java_program <- function() {
  home <- Sys.getenv("JAVA_HOME")
  name <- if (.Platform$OS.type == "windows") "java.exe" else "java"
  # Sys.which() would start a shell.
  folders <- if (nzchar(home)) paste0(home, "/bin") else split_variable("PATH", .Platform$path.sep)
  paths <- paste0(folders, "/", name)
  paths <- paths[utils::file_test("-f", paths) & utils::file_test("-x", paths)]
  if (length(paths) == 0) fail_for_java()
  absolute(paths[1])
}

# Every start of Java goes through this function. It runs in java_folder().
java_command <- function(properties = "-Dcurvewise.package=true") {
  own <- split_variable("JAVA_OPTS", "[ \t\r\n]+")
  collector <- if (!any(grepl("^-XX:\\+Use.*GC$", own, useBytes = TRUE))) "-XX:+UseSerialGC"
  java <- java_program()
  c(java, "@java.options", quick_start(java), collector, own, properties, "-jar", "curvewise.jar")
}

# The options that suit this machine, which take a few seconds to make once. A call can do without them.
quick_start <- function(java) {
  times <- file.mtime(c(java, file.path(java_folder(), "curvewise.jar")))
  name <- sprintf("start-%.0f-%.0f.options", as.numeric(times[1]), as.numeric(times[2]))
  file <- tryCatch(absolute(file.path(tools::R_user_dir("curvewise", "cache"), name)), error = function(e) NULL)
  if (is.null(file)) {
    return(NULL)
  }
  if (!file.exists(file)) {
    making <- c(java, "-cp", "curvewise.jar", "org.curvewise.cli.QuickStart", "java.options", file)
    follow_java(making, raw(), identity)
  }
  if (utils::file_test("-f", file) && file.access(file, 4) == 0) paste0("@", file)
}

is_ascii_locale <- function() {
  Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")
}

start_java <- function(command) {
  unicode <- Sys.info()[["sysname"]] == "Linux" && (l10n_info()[["UTF-8"]] || is_ascii_locale())
  if (unicode) {
    # Java inherits the variables, since R cannot list them if one is not valid text.
    before <- Sys.getenv("LC_ALL", NA)
    on.exit(if (is.na(before)) Sys.unsetenv("LC_ALL") else Sys.setenv(LC_ALL = before))
    Sys.setenv(LC_ALL = "C.UTF-8")
  }
  processx::process$new(
    command[1], command[-1], stdin = "|", stdout = "|", stderr = "2>&1", wd = java_folder(),
    encoding = "UTF-8", windows_hide_window = TRUE
  )
}

# Passes on each line that Java prints, and returns its exit status. However this ends, Java has ended too.
follow_java <- function(command, request, on_line) {
  java <- start_java(command)
  on.exit({
    java$kill()
    java$wait()
  })
  while (java$is_incomplete_output()) {
    if (length(request) > 0) {
      # A Java that cannot start closes the pipe, and its output says why.
      request <- tryCatch(java$write_input(request), error = function(e) raw())
    }
    java$poll_io(if (length(request) > 0) 5 else 200)
    lines <- java$read_output_lines()
    lapply(lines, on_line)
    # While a thread of Java's waits on this pipe, Java takes 0.3 s longer to exit.
    if (any(startsWith(lines, '{"event":"done"'))) close(java$get_input_connection())
  }
  java$wait()
  java$get_exit_status()
}

# Runs a command, raises its warnings and its error, and returns its events other than progress.
run_command <- function(words, place = NULL) {
  command <- java_command()
  progress <- progress_display()
  on.exit(progress$clear())
  events <- list()
  other <- character()
  request <- charToRaw(paste0(jsonlite::toJSON(as_utf8(words)), "\n"))
  status <- follow_java(command, request, function(line) {
    event <- if (startsWith(line, '{"event"')) jsonlite::parse_json(line)
    if (is.null(event)) {
      other <<- c(other, line)
    } else if (event$event == "progress") {
      progress$show(event)
    } else if (event$event == "note") {
      progress$clear()
      inform(reworded(event$text, place))
    } else {
      events <<- c(events, list(event))
    }
  })
  progress$clear()
  texts <- function(kind) reworded(vapply(events_of(events, kind), `[[`, "", "text"), place)
  lapply(texts("warning"), warn)
  if (status != 0) fail_with(status, texts("error"), other)
  events
}

events_of <- function(events, kind) {
  Filter(function(event) event$event == kind, events)
}

# What Java 8, 11 and 16 say, and what macOS says in the place of a Java that it lacks.
no_usable_java <- paste(
  "main class @java.options", "jdk.incubator.vector not found", "UnsupportedClassVersionError",
  "Unable to locate a Java Runtime", "No Java runtime present", sep = "|"
)

fail_with <- function(status, error, other) {
  if (length(error) > 0) {
    fail(error[1], class = if (status == 2) "curvewise_input_error")
  }
  if (any(grepl(no_usable_java, other))) fail_for_java()
  fail(paste(c(paste0("Java ended with the status ", status, "."), without_incubator_notice(other)), collapse = "\n"))
}

without_incubator_notice <- function(lines) {
  lines[!startsWith(lines, "WARNING: Using incubator modules")]
}
