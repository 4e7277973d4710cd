# R's formulas as the command line's models.

# The options with a formula's terms as text, and with its response as the value and the transform.
with_formula <- function(options, formula) {
  options$model <- term_text(formula[[length(formula)]])
  if (length(formula) == 2) {
    return(options)
  }
  response <- formula[[2]]
  if (is.call(response) && length(response) == 2 && deparse(response[[1]])[1] %in% c("log", "sqrt")) {
    require_that(is.null(options[["transform"]]), "give the transform in the formula or as `transform`, but not both")
    options$transform <- as.character(response[[1]])
    response <- response[[2]]
  }
  require_that(is.name(response), "the left of the formula must be a column, or its log() or sqrt(); make a column ",
               "for ", deparse1(formula[[2]]))
  require_that(is.null(options[["value"]]) || identical(options[["value"]], as.character(response)),
               "the left of the formula and `value` name different columns")
  options$value <- as.character(response)
  options
}

term_text <- function(term) {
  if (is.name(term)) {
    name <- as_utf8(as.character(term))
    return(if (grepl("^[A-Za-z][A-Za-z0-9._]*$", name)) name else paste0("`", name, "`"))
  }
  if (identical(term, 1)) {
    return("1")
  }
  if (is.call(term) && deparse(term[[1]])[1] %in% c("|", "||")) {
    return(paste0(random_text(term[[2]]), "|", term_text(term[[3]])))
  }
  form <- if (is.call(term)) term_forms[paste(deparse(term[[1]])[1], length(term) - 1)] else NA
  require_that(!is.na(form), "a model cannot hold ", deparse1(term), "; its terms are columns joined by +, :, * or /, ",
               "(1|column) and slope(column), and it always has a mean")
  if (identical(term[[1]], as.name("^"))) {
    return(sprintf(form, term_text(term[[2]]), deparse1(term[[3]])))
  }
  require_that(!identical(term[[1]], as.name("-")) || !identical(term[[3]], 1), "a model always has a mean")
  do.call(sprintf, c(list(form[[1]]), lapply(as.list(term)[-1], term_text)))
}

# The left of a bar, which alone may leave the intercept out.
random_text <- function(term) {
  if (is.call(term) && identical(term[[1]], as.name("+")) && length(term) == 3) {
    return(paste0(random_text(term[[2]]), "+", term_text(term[[3]])))
  }
  if (identical(term, 0)) "0" else term_text(term)
}

# Each operator, by its name and its number of operands.
term_forms <- c(
  "+ 2" = "%s + %s", "- 2" = "%s - %s", "* 2" = "%s*%s", "/ 2" = "%s/%s", ": 2" = "%s:%s",
  "^ 2" = "%s^%s", "( 1" = "(%s)", "slope 1" = "slope(%s)"
)

# The columns that a formula takes as fixed factors.
fixed_factors <- function(term) {
  if (!is.call(term)) {
    return(all.vars(term))
  }
  if (!deparse(term[[1]])[1] %in% c("|", "||", "slope")) unique(unlist(lapply(as.list(term)[-1], fixed_factors)))
}

# lm() would give such a column a slope, so its user must be told.
note_numeric_factors <- function(formula, columns) {
  for (name in as_utf8(as.character(fixed_factors(formula[[length(formula)]])))) {
    if (is.numeric(columns[[name]]) && length(unique(columns[[name]])) > 2) {
      warn("the numbers in '", name, "' are taken as the levels of a factor; make it a factor if you mean that, or ",
           "write slope(", name, ") for the effect of one unit")
    }
  }
}
