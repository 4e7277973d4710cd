# Errors, warnings and messages, and the rewording of the command line's flags as arguments.

condition <- function(text, class) {
  structure(list(message = text, call = NULL), class = c(class, "condition"))
}

fail <- function(..., class = NULL) {
  stop(condition(paste0(...), c(class, "curvewise_error", "error")))
}

refuse <- function(...) {
  fail(..., class = "curvewise_input_error")
}

# The words of the message are evaluated only if it is needed.
require_that <- function(holds, ...) {
  if (!isTRUE(holds)) refuse(...)
}

warn <- function(...) {
  warning(condition(paste0(...), c("curvewise_warning", "warning")))
}

inform <- function(..., end = "\n", class = NULL) {
  message(condition(paste0(..., end), c(class, "curvewise_message", "message")))
}

listing <- function(names, most = 20) {
  paste0(toString(paste0("'", utils::head(names, most), "'")), if (length(names) > most) " and others")
}

# A label may hold apostrophes, so it runs on to each further mark that can only be a closing one.
quoted_label <- "'.*?'(?!\\p{L})(?:[^']*+(?<![ (])'(?!\\p{L}))*+"

wording_pattern <- paste0(
  "(?s)(?<![^ (])(?:",
  "[Oo]ption '--[a-z-]+'(?: \\([^ ]+\\))?|'curvewise (?:devices|resume.*?)'|", quoted_label,
  "|--id (?:[\\w.]+|'[^']*')(?: --id (?:[\\w.]+|'[^']*'))+",
  "|--(?:transform|family|noise|preset|path|backend|clock|calendar|date-order) ",
  "(?:none|log|sqrt|count|binary|persistent|paper|auto|dense|vecchia|cpu|cuda",
  "|hours|minutes|overnight|standard|noleap|360_day|dmy|mdy)\\b",
  "|--shape ROWSxCOLS|--[a-z][a-z-]*|(?:groups|outliers|contrasts|checks|imputed)\\.csv|[Ll]ines? \\d+(?: and \\d+)?)"
)

# `place` says where a row of the table that Java read lies in the user's data. It is NULL for a file.
reworded <- function(text, place = NULL) {
  text <- as.character(text)
  known <- !is.na(text)
  messages <- text[known]
  found <- gregexpr(wording_pattern, messages, perl = TRUE)
  regmatches(messages, found) <- lapply(regmatches(messages, found), vapply, reworded_part, "", place)
  replace(text, known, messages)
}

reworded_part <- function(part, place) {
  if (startsWith(part, "--")) {
    paste0("`", as_argument(part), "`")
  } else if (grepl("^[Oo]ption", part)) {
    paste0("`", argument_name(strsplit(part, "'", fixed = TRUE)[[1]][2]), "`")
  } else if (grepl("^'curvewise (devices|resume)", part)) {
    sub('("")', "()", sub("^'curvewise (\\w+) ?(.*)'$", 'cw_\\1("\\2")', part), fixed = TRUE)
  } else if (endsWith(part, ".csv")) {
    paste0("`$", sub(".csv", "`", part, fixed = TRUE))
  } else if (startsWith(part, "'") || is.null(place)) {
    part
  } else {
    paste(place(as.numeric(regmatches(part, gregexpr("[0-9]+", part))[[1]])), collapse = " and ")
  }
}

argument_name <- function(flag) {
  chartr("-", "_", sub("^--(no-)?", "", flag))
}

as_argument <- function(words) {
  flag <- sub(" .*", "", words)
  name <- argument_name(flag)
  if (startsWith(words, "--id ")) {
    ids <- gsub("^'|'$", "", strsplit(substring(words, 6), " --id ", fixed = TRUE)[[1]])
    paste0("id = c(", toString(paste0('"', ids, '"')), ")")
  } else if (name %in% switches) {
    paste(name, "=", !name %in% switches_that_start_on)
  } else if (flag != words && name != "shape") {
    paste0(name, ' = "', sub("^[^ ]+ ", "", words), '"')
  } else {
    name
  }
}
