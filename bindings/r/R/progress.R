# Progress is one line that is drawn again and again at a console, and a line now and then in a log.

progress_display <- function(redraw = interactive()) {
  stage <- ""
  logged <- 0
  width <- 0
  draw <- function(text, end = "") {
    inform("\r", formatC(text, width = -width), end = end, class = "curvewise_progress")
    width <<- nchar(text)
  }
  show <- function(event) {
    text <- if (event$total > 0) sprintf("%s: %.0f of %.0f", event$stage, event$done, event$total) else event$stage
    now <- proc.time()[["elapsed"]]
    if (redraw) {
      draw(text)
    } else if (event$stage != stage || now - logged > 10) {
      inform(if (event$stage == stage) text else event$stage, class = "curvewise_progress")
      logged <<- now
    }
    stage <<- event$stage
  }
  list(show = show, clear = function() if (width > 0) draw("", "\r"))
}
