# The data of a command. An input is either a `file`, or `columns` with their `roles`. Its `options` tell Java of them,
# and its `place` says where a row of the columns lies in the user's data.

role_names <- c("id", "time", "value", "x", "y", "by", "label")
axis_roles <- c("time", "x", "y")
table_signature <- "#curvewise-table-1 "

is_path <- function(data) {
  is.character(data) && is.null(dim(data))
}

# Whether some text has a cell such as "<0.15".
has_limit_cells <- function(cells) {
  if (is.factor(cells)) cells <- levels(cells)
  is.character(cells) && any(grepl("^ *(<|>|\u2264|\u2265)", as_utf8(cells), useBytes = TRUE))
}

# Values as numbers. A cell such as "<0.15" gives its limit, or else NA.
value_numbers <- function(cells, limits = TRUE) {
  if (is.character(cells) && limits) cells <- sub("^ *(<|>|\u2264|\u2265)=?", "", cells, useBytes = TRUE)
  suppressWarnings(as.numeric(cells))
}

# `layout` is the function that turns data in memory into columns with roles.
as_input <- function(data, options, layout) {
  if (is_path(data)) {
    return(list(file = absolute(data, "data"), options = options))
  }
  misplaced <- intersect(names(options)[lengths(options) > 0], file_options)
  require_that(length(misplaced) == 0, "`", misplaced[1], "` is for data that are the path of a file")
  if (is.data.frame(data)) {
    data <- frame_columns(data, options[["drop"]])
    for (role in intersect(c(role_names, "covariate", "colour"), names(options))) {
      if (is.character(options[[role]])) options[[role]] <- as_utf8(options[[role]])
    }
  } else {
    require_that(is.numeric(data) || is.logical(data) || has_limit_cells(data),
                 "the data must be a data frame, a numeric matrix or array, or the path of a file")
    require_that(length(data) > 0, "the data are empty")
    require_that(is.null(options[["drop"]]), "`drop` is for a data frame or a file")
  }
  input <- without_codes(layout(data, options), options[["na"]])
  for (name in unlist(input$roles)) warn_of_merging(input$columns[[name]], name)
  options[c(role_names, "drop")] <- NULL
  options[names(input$roles)] <- input$roles
  options[names(input$options)] <- input$options
  input$options <- options
  input
}

# The data that a fit keeps are plotted and predicted from, so a code must be missing there too.
without_codes <- function(input, codes) {
  codes <- suppressWarnings(as.numeric(unlist(codes)))
  values <- if (is.null(input$images)) input$roles$value else setdiff(names(input$columns), unlist(input$roles))
  for (name in values[length(codes) > 0]) is.na(input$columns[[name]]) <- input$columns[[name]] %in% codes
  input
}

frame_columns <- function(frame, drop) {
  require_that(nrow(frame) > 0, "the data have no rows")
  columns <- as.list(frame)
  names(columns) <- as_utf8(names(frame))
  if (length(drop) > 0) drop <- require_columns(columns, drop, "drop")
  columns[!names(columns) %in% drop]
}

require_columns <- function(columns, wanted, argument) {
  require_that(is.character(wanted) && !anyNA(wanted), "`", argument, "` must name columns of the data, in quotes")
  wanted <- as_utf8(wanted)
  for (name in wanted) {
    count <- sum(names(columns) == name, na.rm = TRUE)
    require_that(count > 0 && nzchar(name), "`", argument, "` names '", name, "', but the columns are ",
                 listing(names(columns)))
    require_that(count == 1, "the data have ", count, " columns named '", name, "'")
  }
  wanted
}

# The columns of the roles. One that the user did not name is the column with the role's own name.
find_roles <- function(columns, options, needed, optional = character()) {
  roles <- options[intersect(role_names, names(options))]
  roles <- roles[lengths(roles) > 0]
  for (role in names(roles)) require_columns(columns, roles[[role]], role)
  for (role in setdiff(c(needed, optional), names(roles))) {
    if (role %in% setdiff(names(columns), unlist(roles))) {
      roles[[role]] <- require_columns(columns, role, role)
    } else {
      require_that(role %in% optional, "name a column with `", role, "`; the columns are ", listing(names(columns)))
    }
  }
  roles
}

row_place <- function(row) {
  sprintf("row %.0f", row)
}

# The input with the roles' columns, and with any others that are named.
long_input <- function(columns, roles, others = character(), place = row_place) {
  used <- columns[names(columns) %in% c(unlist(roles), others)]
  used[] <- Map(plain_column, used, names(used) %in% unlist(roles[axis_roles]))
  for (name in names(used)) {
    require_that(!is.null(used[[name]]), "the column '", name, "' must be a vector, and not a list or a matrix")
  }
  for (role in intersect(c("value", "x", "y"), names(roles))) {
    require_that(length(roles[[role]]) == 1, "`", role, "` must name one column")
    column <- used[[roles[[role]]]]
    if (role == "value" && is.logical(column)) used[[roles$value]] <- column <- as.numeric(column)
    # Java reads text, and names any cell that is neither a number nor a limit.
    readable <- role == "value" && (is.character(column) || has_limit_cells(column))
    require_that(is.numeric(column) || all(is.na(column)) || readable, "the column '", roles[[role]], "' of `", role,
                 "` must hold numbers, but its class is ", class(column)[1])
  }
  list(columns = used, roles = roles, place = place)
}

input_types <- function(input) {
  if (is.null(input$file)) {
    columns <- lapply(input$columns, function(column) keeping(type_of(column), column))
    types <- list(roles = lapply(input$roles, as.list), columns = columns)
    types$images <- input$images
    types
  }
}

write_input <- function(input, path) {
  types <- jsonlite::toJSON(input_types(input), auto_unbox = TRUE)
  lines <- c(paste0(table_signature, types), csv_lines(input$columns))
  require_that(all(validUTF8(lines)), "some text in the data is not valid in its encoding; mend it with iconv()")
  connection <- file(path, "wb")
  on.exit(close(connection))
  writeLines(lines, connection, useBytes = TRUE)
  flush(connection)
  if (!identical(file.size(path), sum(nchar(lines, "bytes") + 1))) {
    fail("the data could not be written to ", path, "; is its disk full?")
  }
}

read_types <- function(bytes) {
  line <- rawToChar(bytes[seq_len(c(grepRaw("\n", bytes, fixed = TRUE), 0)[1])])
  Encoding(line) <- "UTF-8"
  require_that(startsWith(line, table_signature), "the fit's input.table is damaged, or is of a later release")
  jsonlite::parse_json(substr(line, nchar(table_signature) + 1, nchar(line)))
}

read_input <- function(bytes, calendar = NULL) {
  types <- read_types(bytes)
  csv <- cut_csv(bytes[-seq_len(grepRaw("\n", bytes, fixed = TRUE))], "data", guarded = FALSE)
  measured <- unlist(types$roles[c("time", "value", "x", "y")])
  columns <- lapply(seq_along(csv$header), function(i) {
    type <- types$columns[[csv$header[i]]]
    is_label <- !is.null(type) && !csv$header[i] %in% measured
    if (is_label) as_labels(csv$text(i), type) else as_measured(csv, i, type, calendar)
  })
  list2DF(stats::setNames(columns, csv$header))
}
