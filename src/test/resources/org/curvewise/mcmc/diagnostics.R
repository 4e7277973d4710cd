# Writes the diagnostics fixture: Rscript diagnostics.R > diagnostics.csv
suppressMessages(library(posterior))
set.seed(1)
ar <- function(draws, chains, phi) {
  round(replicate(chains, as.numeric(stats::filter(rnorm(draws), phi, "recursive"))), 4)
}
cases <- list(
  independent = ar(200, 4, 0),
  autocorrelated = ar(400, 4, 0.9),
  antithetic = ar(200, 4, -0.4),
  antithetic_capped = ar(200, 2, -0.95),
  alternating = matrix(rep(c(-1, 1), 100), 100) + ar(100, 2, 0) / 1024,
  ties = round(ar(200, 4, 0.5)),
  ties_odd = round(ar(101, 3, 0.5)),
  binary = (ar(100, 4, 0.5) > 0.5) + 0,
  odd = ar(251, 4, 0.6),
  one_chain = ar(301, 1, 0.7),
  shifted_long = ar(1201, 2, 0.8) + rep(c(0, 4), each = 1201),
  unequal_spread = ar(200, 2, 0) * rep(c(1, 4), each = 200),
  one_stuck = cbind(ar(100, 3, 0.3), 0.25),
  all_stuck = matrix(rep(c(1, 2, 4, 8), each = 50), 50),
  two_stuck = matrix(rep(c(1, 2), each = 50), 50),
  constant = matrix(0.1, 50, 4),
  five_draws = ar(5, 4, 0),
  six_draws = ar(6, 4, 0),
  thirteen_draws = ar(13, 4, 0.5)
)
text <- function(x) sub("Inf", "Infinity", sub("NA", "NaN", sprintf("%.15g", x)))
cat("# case,chains,rhat,bulk,tail,draws: made by diagnostics.R with posterior", format(packageVersion("posterior")), "\n")
for (name in names(cases)) {
  draws <- text(cases[[name]])
  x <- matrix(as.numeric(draws), ncol = ncol(cases[[name]]))
  results <- suppressWarnings(c(rhat(x), ess_bulk(x), ess_tail(x)))
  cat(name, ncol(x), text(results), paste0(paste(draws, collapse = " "), "\n"), sep = ",")
}
