# The CSV that Java and the packages exchange. read.csv() would change line ends in labels and last bits in numbers.

quote_cells <- function(cells) {
  paste0('"', gsub('"', '""', cells, fixed = TRUE), '"', recycle0 = TRUE)
}

csv_lines <- function(columns) {
  cells <- lapply(columns, function(column) if (is.numeric(column)) encode(column) else quote_cells(encode(column)))
  c(paste(quote_cells(names(columns)), collapse = ","), do.call(paste, c(unname(cells), sep = ",")))
}

positions <- function(mark, bytes) {
  grepRaw(mark, bytes, fixed = TRUE, all = TRUE)
}

# Cuts a file into cells. It gives the header, and functions that read a column by its number as text or as numbers.
# `guarded` says that the writer put an apostrophe before any text that a spreadsheet would run.
cut_csv <- function(bytes, name, guarded = TRUE) {
  quotes <- positions('"', bytes)
  unquoted <- function(at) at[findInterval(at, quotes) %% 2 == 0]
  line_ends <- unquoted(positions("\n", bytes))
  ends <- sort(c(unquoted(positions(",", bytes)), line_ends), method = "radix")
  width <- match(line_ends[1], ends)
  rows <- length(line_ends) - 1
  require_that(
    rows >= 0 && line_ends[rows + 1] == length(bytes) && identical(ends[width * seq_len(rows + 1)], line_ends),
    "the table '", name, "' is damaged"
  )
  starts <- c(1L, ends + 1L)
  cells_of <- function(column) column + width * seq_len(rows)
  text_of <- function(cells) cell_text(bytes, starts[cells], ends[cells], guarded)
  list(
    header = text_of(seq_len(width)),
    text = function(column) text_of(cells_of(column)),
    numbers = function(column) cell_numbers(bytes, starts[cells_of(column)], ends[cells_of(column)])
  )
}

# The cells' bytes, each followed by the separator.
gathered <- function(bytes, starts, ends, separator) {
  sizes <- ends - starts + 1L
  replace(bytes[sequence(sizes, starts)], cumsum(sizes), separator)
}

cell_text <- function(bytes, starts, ends, guarded) {
  cells <- readBin(gathered(bytes, starts, ends, as.raw(0)), "character", length(starts))
  Encoding(cells) <- "UTF-8"
  distinct <- unique(cells)
  text <- distinct
  quoted <- startsWith(text, '"')
  text[quoted] <- gsub('""', '"', substr(text[quoted], 2, nchar(text[quoted]) - 1), fixed = TRUE)
  if (guarded) text <- sub("^'(?=[^A-Za-z0-9]*[=+@-])", "", text, perl = TRUE)
  text[!nzchar(text)] <- NA
  text[match(cells, distinct)]
}

# NULL if some cell is no number.
cell_numbers <- function(bytes, starts, ends) {
  quoted <- bytes[starts] == charToRaw('"')
  filled <- ends - starts > 2 * quoted
  list <- gathered(bytes, starts[filled], ends[filled], charToRaw(","))
  if (any(quoted)) list <- list[list != charToRaw('"')]
  list <- rawToChar(list[-length(list)])
  if (grepl("[^-+.,0-9eEInf]", list, perl = TRUE, useBytes = TRUE)) {
    return(NULL)
  }
  numbers <- tryCatch(parse_numbers(list), error = function(e) NULL)
  if (length(numbers) == sum(filled)) replace(rep(NA_real_, length(starts)), filled, numbers)
}
