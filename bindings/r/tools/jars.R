# Finds or builds the Java program that the package carries, without a shell.

run_tool <- function(tool, words, purpose) {
  path <- Sys.which(if (tool == "mvn" && .Platform$OS.type == "windows") "mvn.cmd" else tool)
  if (!nzchar(path)) {
    stop("'", tool, "' is needed to ", purpose, ": install it, or install a built package.", call. = FALSE)
  }
  done <- processx::run(path, words, error_on_status = FALSE, stderr_to_stdout = TRUE)
  if (done$status != 0) {
    message(done$stdout)
    stop("'", tool, "' failed to ", purpose, ".", call. = FALSE)
  }
}

is_repository <- function(folder) {
  all(file.exists(file.path(folder, c("pom.xml", "config/java.options", "bindings/r/DESCRIPTION"))))
}

# remotes hands R only the package's own folder, but records in DESCRIPTION which commit that came from.
fetch_repository <- function(package, folder) {
  origin <- read.dcf(file.path(package, "DESCRIPTION"), c("RemoteUrl", "RemoteSha"))
  if (anyNA(origin)) {
    stop("This copy of the package has no jars. Install it with remotes::install_git(), or from a clone of the ",
         "whole repository, or build it with tools/build.R.", call. = FALSE)
  }
  purpose <- "fetch Curvewise's Java source"
  run_tool("git", c("clone", "--quiet", "--no-checkout", "--", origin[1], folder), purpose)
  run_tool("git", c("-C", folder, "checkout", "--quiet", "--detach", origin[2]), purpose)
}

build_jars <- function(repository) {
  message("Building Curvewise with Maven, which may take a minute.")
  run_tool("mvn", c("-q", "-B", "-f", file.path(repository, "pom.xml"), "-Dmaven.test.skip", "package"),
           "build Curvewise's jars")
}

copy_jars <- function(repository, folder) {
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  parts <- file.path(repository, c("target/curvewise.jar", "target/lib", "config/java.options", "LICENSE"))
  if (!all(file.exists(parts)) || !all(file.copy(parts, folder, recursive = TRUE))) {
    stop("The jars could not be copied from ", repository, " to ", folder, ".", call. = FALSE)
  }
}

# Puts the jars into a package that is being installed from a folder that lacks them.
install_jars <- function(package, folder) {
  repository <- dirname(dirname(normalizePath(package)))
  if (!is_repository(repository)) {
    repository <- tempfile("curvewise")
    on.exit(unlink(repository, recursive = TRUE, force = TRUE))
    fetch_repository(package, repository)
  }
  build_jars(repository)
  copy_jars(repository, folder)
}
