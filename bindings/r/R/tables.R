# A file of results as a data frame in the user's types.

label_roles <- c(id = "id", id1 = "id", id2 = "id", group = "by", class = "label", label = "label")
place_roles <- c(
  time = "time", time1 = "time", time2 = "time", date = "time", date_lower = "time", date_upper = "time",
  x = "x", y = "y"
)
# In these tables `from` and `to` are times. In that of checks they are not.
stretch_tables <- c("findings", "simple_findings", "window")
text_columns <- c(
  "term", "level", "other", "kind", "feature", "by", "parameter", "status", "message", "seed", "backend", "fit",
  "within", "within_term", "sentence", "rests_on"
)
count_columns <- c(
  "cluster", "component", "components", "order", "count", "levels", "draws", "values", ".chain", ".iteration",
  "chief", "points"
)

# The type of a role's column. It is NULL if the data came from a file, or if several columns were joined.
role_type <- function(types, role) {
  columns <- types$roles[[role]]
  if (length(columns) == 1) types$columns[[columns[[1]]]]
}

read_table <- function(source, name) {
  file <- paste0(name, ".csv")
  if (!file %in% source$store$files) {
    return(read_input(stored_bytes(source$store, "input.table"), source$types$calendar))
  }
  csv <- cut_csv(stored_bytes(source$store, file), name)
  types <- source$types
  places <- predictor_places(csv$header, types)
  # A predictor gives way to a column of the same name, such as the `group` of `by`.
  turns <- c(setdiff(seq_along(csv$header), places), places)
  names <- replace(csv$header, turns, make.unique(csv$header[turns]))
  meanings <- replace(names, name %in% stretch_tables & names %in% c("from", "to"), "time")
  table <- list2DF(stats::setNames(lapply(seq_along(names), function(k) {
    own <- types$columns[[csv$header[k]]]
    if (k %in% places) as_measured(csv, k, own, types$calendar) else typed_column(k, meanings[k], csv, types)
  }), names))
  if (all(c("term", "level") %in% names) && length(places) == 0) table <- with_levels(table, types)
  if (name == "groups") table$message <- reworded(table$message, source$place)
  table
}

# Where a table has the columns of several predictors. They follow `id` or precede `id1`, and may share any name.
predictor_places <- function(header, types) {
  predictors <- unlist(types$roles$time)
  of_pairs <- identical(header[length(predictors) + 1:2], c("id1", "id2"))
  places <- (if (of_pairs) 0 else match("id", header)) + seq_along(predictors)
  if (length(predictors) > 1 && isTRUE(all(startsWith(header[places], predictors)))) places else integer()
}

typed_column <- function(column, name, csv, types) {
  if (name %in% names(label_roles)) {
    # The classes of a prediction are the fit's, whatever the labels of the new data are.
    role <- if (name == "class" && "class" %in% names(types$roles)) "class" else label_roles[[name]]
    as_labels(csv$text(column), role_type(types, role))
  } else if (name %in% text_columns) {
    csv$text(column)
  } else if (name %in% names(place_roles)) {
    as_measured(csv, column, role_type(types, place_roles[[name]]), types$calendar)
  } else {
    as_measured(csv, column, if (name %in% count_columns) list(type = "integer"))
  }
}

# The columns whose interaction a term is.
term_columns <- function(term, columns) {
  if (term %in% columns) {
    return(term)
  }
  gsub("`", "", regmatches(term, gregexpr("`[^`]*`|[^:]+", term))[[1]], fixed = TRUE)
}

with_levels <- function(table, types) {
  sides <- intersect(c("level", "other"), names(table))
  levels <- unique(unlist(lapply(unique(table$term), function(term) {
    seen <- unique(unlist(table[table$term == term, sides], use.names = FALSE))
    factors <- lapply(term_columns(term, names(types$columns)), function(name) unlist(types$columns[[name]]$levels))
    # The side of a planned contrast, such as "0.5*a + 0.5*b", is no level of the factors, and follows those that are.
    planned <- grepl("^[0-9.]+([eE][-+]?[0-9]+)?[*]", seen) & !seen %in% unlist(factors)
    own <- seen[!planned & !is.na(seen)]
    c(own[order(level_ranks(own, factors))], seen[planned])
  })))
  table[sides] <- lapply(table[sides], factor, levels = as.character(levels))
  table
}

# Ranks a term's labels by the levels of its factors in turn. Ties and unknown labels keep their order.
level_ranks <- function(labels, factors) {
  parts <- if (length(factors) == 1) as.list(labels) else strsplit(labels, ":", fixed = TRUE)
  ranks <- numeric(length(labels))
  for (k in seq_along(factors)[all(lengths(parts) == length(factors))]) {
    own <- vapply(parts, `[`, "", k)
    levels <- union(factors[[k]], own)
    ranks <- ranks * length(levels) + match(own, levels)
  }
  ranks
}
