# Builds curvewise_VERSION.tar.gz, with its jars inside, in the current folder:
#   Rscript bindings/r/tools/build.R [--no-maven]
# With --no-maven it takes the jars that are already in the repository's folder "target".

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
package <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
repository <- dirname(dirname(package))
source(file.path(package, "tools", "jars.R"))

if (!"--no-maven" %in% commandArgs(trailingOnly = TRUE)) {
  build_jars(repository)
}
stopifnot(file.copy(package, tempdir(), recursive = TRUE))
copy <- file.path(tempdir(), basename(package))
copy_jars(repository, file.path(copy, "inst", "java"))
invisible(processx::run(file.path(R.home("bin"), "R"), c("CMD", "build", copy), echo = TRUE))
