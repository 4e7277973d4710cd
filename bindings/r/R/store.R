# Where the files of results are: in a `folder`, or as `bytes` in memory, which saveRDS() can keep.

manifest_name <- ".curvewise"

read_bytes <- function(path) {
  readBin(path, "raw", file.size(path))
}

write_bytes <- function(bytes, path) {
  writeBin(bytes, path)
  if (!isTRUE(file.size(path) == length(bytes))) fail("the file ", path, " could not be written; is its disk full?")
}

# The `files` that a run wrote to a folder, without any of the user's own, and the MD5 `digests` that they then had.
# Release 0.2.0 left those empty.
result_files <- function(folder) {
  present <- list.files(folder)
  manifest <- file.path(folder, manifest_name)
  if (!file.exists(manifest)) {
    return(list(files = present, digests = character(length(present))))
  }
  lines <- readLines(manifest, warn = FALSE)
  names <- sub("\t.*", "", lines, useBytes = TRUE)
  files <- intersect(names, present)
  list(files = files, digests = sub("^[^\t]*\t?", "", lines[match(files, names)]))
}

manifest_of <- function(store) {
  charToRaw(paste0(sub("\t$", "", paste0(store$files, "\t", store$digests)), "\n", collapse = ""))
}

memory_store <- function(folder) {
  listed <- result_files(folder)
  c(listed, list(bytes = stats::setNames(lapply(file.path(folder, listed$files), read_bytes), listed$files)))
}

# Results without a summary could not tell when they had been replaced, so they are held in memory.
folder_store <- function(folder) {
  summary <- file.path(folder, "summary.json")
  if (!file.exists(summary)) {
    return(memory_store(folder))
  }
  c(result_files(folder), list(folder = normalizePath(folder), stamp = read_bytes(summary)))
}

path_in_folder <- function(store, name) {
  summary <- file.path(store$folder, "summary.json")
  path <- file.path(store$folder, name)
  require_that(all(file.exists(summary, path)), "the results are no longer in ", store$folder,
               "; open them with cw_load() where they are now")
  require_that(identical(read_bytes(summary), store$stamp), "another fit has replaced this one in ", store$folder,
               "; open the new one with cw_load()")
  path
}

stored_bytes <- function(store, name) {
  if (is.null(store$folder)) store$bytes[[name]] else read_bytes(path_in_folder(store, name))
}

copy_stored <- function(store, name, path) {
  if (is.null(store$folder)) {
    write_bytes(store$bytes[[name]], path)
  } else if (!file.copy(path_in_folder(store, name), path, overwrite = TRUE)) {
    fail("the file ", path, " could not be written")
  }
}
