# Measures what the installed R package adds to a small fit: Rscript benchmarks/r-overhead.R [PAIRS]
# Each pair is the same fit by the package, with one table read, and by the package's own jars without R.

library(curvewise)
pairs <- as.integer(c(commandArgs(trailingOnly = TRUE), 11)[1])
file <- tempfile(fileext = ".csv")
write.csv(Theoph, file, row.names = FALSE)
java <- curvewise:::java_command(properties = NULL)
flags <- c("smooth", file, "--id=Subject", "--time=Time", "--value=conc", "--quiet", "--force", "--out", tempfile())

directly <- function() processx::run(java[1], c(java[-1], flags), wd = curvewise:::java_folder())
from_r <- function() suppressWarnings(cw_smooth(Theoph, "Subject", "Time", "conc", quiet = TRUE))$curves
times <- replicate(pairs, {
  package <- system.time(from_r())
  c(package = package[["elapsed"]], own = package[["user.self"]] + package[["sys.self"]],
    direct = system.time(directly())[["elapsed"]])
})

cat(sprintf("command line: %.3f s\npackage: %.3f s\n", median(times["direct", ]), median(times["package", ])))
cat(sprintf("added: %.3f s, the median of %d pairs\n", median(times["package", ] - times["direct", ]), pairs))
cat(sprintf("R's own processor time: %.3f s, and %.3f s in the first call\n", median(times["own", ]), times["own", 1]))
