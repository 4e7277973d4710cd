#' Methods for fits
#'
#' `print()` says what was fitted, whether it converged, and which tables there are. `summary()` adds the parameters,
#' the measures of fit and the warnings, and the terms of [cw_anova()] or the groups of `by`. See also
#' [plot()][plot.cw_results] and [predict()][cw_predict].
#'
#' For [cw_anova()], both show the chief findings, or with `by` the first of each group.
#'
#' @section Fitted values:
#' `fitted()` gives the estimate, without noise, for each row of data that were in memory, whether or not its value was
#' observed. For [cw_smooth()] that is the row's own curve, and for [cw_covreg()] the mean of its series. For
#' [cw_anova()] it is the grand mean plus the row's effects, random ones included, without the curve's own error. After
#' a transform they are typical values in the data's units. For [cw_surfaces] it is the restored surface, as
#' [cw_predict()] gives it.
#'
#' With a `family` they are rates or probabilities. `residuals()` gives each value minus its fitted one, and `NA` for a
#' value that is missing or beyond a limit.
#'
#' @section Draws:
#' `posterior::as_draws()` gives the draws of the quantities on which convergence was judged: the scalar parameters,
#' and a spread of values of each function. That package's other conversions and summaries work through it.
#'
#' @param x,object A fit. `print()` also takes other results, and a summary.
#' @param digits The significant digits of the numbers.
#' @param group For a fit that was made with `by` and `save_fits = TRUE`, the group whose draws to give.
#' @param ... Not used.
#' @return `print()` returns its argument, invisibly.
#'
#'   `summary()` returns a list with the `description`, `measures`, `terms`, `groups`, `parameters` and `warnings`,
#'   and the sentences of the chief `findings`.
#'
#'   `fitted()` returns a number for each row of `object$data`, which is `NA` in a group that failed. For a matrix or an
#'   array that is the order of its elements, so `array(fitted(fit), dim(data))` has its shape. Images come back in the
#'   shape that they were given in.
#'
#'   `as_draws()` returns a `draws_df`.
#' @examples
#' fit <- cw_smooth(Loblolly, id = "Seed", time = "age", value = "height")
#' summary(fit)
#' summary(Loblolly$height - fitted(fit))
#' if (requireNamespace("posterior")) posterior::as_draws(fit)
#' @name cw_fit
NULL

#' @rdname cw_fit
#' @export
print.cw_results <- function(x, ...) {
  if (inherits(x, "cw_fit")) {
    count <- length(x$summary$warnings)
    writeLines(c(description(x), if (count > 0) paste0("summary() shows ", counted(count, "warnings"), ".")))
  } else {
    writeLines(if (inherits(x, "cw_prediction")) "Curvewise prediction" else "Curvewise results")
  }
  # Results whose folder has gone can still be printed.
  print_findings(tryCatch(chief_findings(x), curvewise_error = function(e) NULL))
  if ("measures" %in% names(x)) writeLines(sprintf("%s: %.4g", names(x$measures), x$measures))
  writeLines(strwrap(paste("Tables:", toString(setdiff(names(x), c("summary", "measures")))), exdent = 2))
  if (!is.null(store_of(x)$folder)) writeLines(paste("Folder:", store_of(x)$folder))
  invisible(x)
}

# The sentences of the chief findings, by rank. Of a fit with groups, they are the first of each group.
chief_findings <- function(results) {
  tables <- results[intersect(c("findings", "simple_findings"), names(results))]
  rows <- do.call(rbind, lapply(unname(tables), function(table) {
    resting <- if ("rests_on" %in% names(table)) table$rests_on else rep(NA, nrow(table))
    table$sentence <- paste0(table$sentence, ifelse(is.na(resting), "", paste("; this rests on the curve(s)", resting)))
    table[!is.na(table$chief), intersect(c("group", "chief", "sentence"), names(table))]
  }))
  if (NROW(rows) == 0) {
    return(character())
  }
  if (!"group" %in% names(rows)) {
    return(rows$sentence[order(rows$chief)])
  }
  rows <- rows[rows$chief == 1, ]
  groups <- encode(rows$group)
  paste0("Group ", groups, ", ", rows$sentence)[order(match(groups, encode(results$groups$group)))]
}

print_findings <- function(sentences, heading = "Chief findings:", most = 10) {
  if (length(sentences) > 0) {
    writeLines(c(heading, strwrap(paste("-", utils::head(sentences, most)), exdent = 2),
                 if (length(sentences) > most) sprintf("and %d more", length(sentences) - most)))
  }
}

counted <- function(counts, plurals) {
  sprintf("%.0f %s", as.numeric(counts), ifelse(counts == 1 & plurals != "series", sub("s$", "", plurals), plurals))
}

# How the values were taken, where that is not the default.
value_lines <- function(fit) {
  settings <- fit$summary$settings
  titles <- c(family = "Family", lower_limit = "Lower limit", upper_limit = "Upper limit", noise = "Noise")
  given <- intersect(names(titles), names(settings))
  c(
    if (!"family" %in% given && scale_of(fit) != "none") paste("Transform:", scale_of(fit)),
    paste0(titles[given], ": ", unlist(settings[given]), recycle0 = TRUE)
  )
}

description <- function(fit) {
  summary <- fit$summary
  settings <- summary$settings
  verdict <- if (isTRUE(summary$converged)) "Converged" else "NOT converged"
  c(
    paste0("Curvewise ", paste(c(summary$method, settings[["task"]]), collapse = " "), ": ",
           toString(counted(unlist(summary$data), names(summary$data)))),
    if (!is.null(settings[["model"]])) paste("Model:", settings[["model"]]),
    value_lines(fit),
    if (summary$chains > 0) {
      sprintf("%s after %s of %s: R-hat at most %.3f, ESS at least %.0f", verdict, counted(summary$chains, "chains"),
              counted(summary$draws, "draws"), ceiling(1000 * c(summary$max_rhat, NA)[1]) / 1000,
              floor(c(summary$min_ess, NA)[1]))
    } else if (!is.null(settings[["components"]])) {
      paste0(verdict, ", with ", settings[["components"]], " component(s) on a basis of ", settings[["basis"]])
    } else if (!isTRUE(summary$converged)) {
      verdict
    }
  )
}

#' @rdname cw_fit
#' @export
summary.cw_fit <- function(object, ...) {
  summary <- object$summary
  measures <- summary[grepl("^(mse|mad|loo_coverage|loo_rmse|heldout_.*|residual_.*)$", names(summary))]
  optional <- function(name) if (name %in% names(object)) object[[name]]
  structure(
    list(
      description = description(object), measures = unlist(measures), terms = optional("terms"),
      groups = optional("groups")[c("group", "status", "max_rhat", "min_ess")], parameters = object$parameters,
      warnings = summary$warnings, findings = chief_findings(object)
    ),
    class = "summary.cw_fit"
  )
}

#' @rdname cw_fit
#' @export
print.summary.cw_fit <- function(x, digits = 4, ...) {
  writeLines(c(x$description, sprintf("%s: %.*g", names(x$measures), digits, x$measures)))
  for (name in c("Terms", "Groups", "Parameters")) {
    table <- x[[tolower(name)]]
    if (NROW(table) > 0) {
      cat("\n", name, ":\n", sep = "")
      table[] <- lapply(table, function(column) {
        if (is.numeric(column) && is.double(column)) vapply(column, format, "", digits = digits) else column
      })
      print(table, row.names = FALSE, max = 60 * ncol(table))
    }
  }
  print_findings(x$findings, c("", "Chief findings:"))
  if (length(x$warnings) > 0) writeLines(c("", "Warnings:", strwrap(paste("-", x$warnings), exdent = 2)))
  invisible(x)
}
