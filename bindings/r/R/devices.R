#' Show where fits can run
#'
#' Prints each backend, and why it is or is not usable.
#'
#' @param check Whether to run the full checks, which fit each model on both backends and time a few sizes.
#' @param device The number of the one GPU to look at, from 0.
#' @param out With `check`, the file for a report to send with a bug.
#' @return Whether the checks passed, invisibly.
#' @examples
#' cw_devices()
#' @export
cw_devices <- function(check = FALSE, device = NULL, out = NULL) {
  if (isTRUE(check) && is.null(out)) out <- "curvewise-devices.txt"
  if (!is.null(out)) out <- absolute(out, "out")
  options <- own_options()
  # This command answers in plain text, so it is run as a person would run it.
  command <- c(java_command(properties = NULL), "devices", option_words(options))
  lines <- character()
  status <- follow_java(command, raw(), function(line) {
    lines <<- c(lines, line)
    if (!startsWith(line, "error: ")) writeLines(reworded(without_incubator_notice(line)))
  })
  errors <- reworded(substring(lines[startsWith(lines, "error: ")], 8))
  if (length(errors) > 0 || !any(startsWith(lines, "--backend"))) fail_with(status, errors, lines)
  invisible(status == 0)
}
