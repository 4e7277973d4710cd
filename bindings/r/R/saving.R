#' Save, load and resume fits, and open their reports
#'
#' A saved fit is a folder of the same kind that the command line and the Python package write, so each of the three
#' can use the others' fits. It holds your data. A fit that was made from a file has text for its labels.
#'
#' The report is one HTML file that needs no network. It says whether the fit converged, and plots what it found.
#'
#' @param fit A fit. `cw_report()` also takes a prediction of surfaces.
#' @param path The folder. For `cw_resume()`, it is the `out` of a fit that was stopped.
#' @param force Whether to replace a fit that is already in the folder. Any other file there stays, and so does
#'   a result that you have edited. If a new file needs its name, it becomes `kept-1-` and that name, with a warning.
#'   Results of release 0.2.0 or earlier cannot be checked for edits, so all of them are renamed like that.
#' @param file Where to write the report. By default it goes to a temporary file.
#' @param open Whether to show the report in a browser.
#' @return `cw_save()` and `cw_report()` return the path, invisibly. `cw_load()` and `cw_resume()` return the fit, which
#'   reads its tables from the folder. A folder of predictions or simulations can be loaded too.
#' @seealso [cw_results] says when [saveRDS()] is enough.
#' @examples
#' folder <- tempfile()
#' cw_save(cw_surfaces_compress(volcano, basis = c(4, 4)), folder)
#' fit <- cw_load(folder)
#' cw_report(fit)
#' @export
cw_save <- function(fit, path, force = FALSE) {
  require_that(inherits(fit, "cw_fit"), "`fit` must be a fit")
  store <- store_of(fit)
  path <- absolute(path)
  dir.create(path, recursive = TRUE, showWarnings = FALSE)
  require_that(dir.exists(path), "cannot make the folder ", path)
  earlier <- replaceable_files(path, store$files, force)
  if (identical(store$folder, normalizePath(path))) {
    lapply(store$files, path_in_folder, store = store)
    return(invisible(path))
  }
  staging <- tempfile(".saving", path)
  on.exit(unlink(staging, recursive = TRUE))
  require_that(dir.create(staging, showWarnings = FALSE), "cannot write to the folder ", path)
  for (name in store$files) copy_stored(store, name, file.path(staging, name))
  write_bytes(manifest_of(store), file.path(staging, manifest_name))
  # The summary goes first and comes last, so that a folder that has one is whole.
  notes <- make_room(path, earlier, store$files)
  names <- c(manifest_name, setdiff(store$files, "summary.json"), "summary.json")
  if (!all(file.rename(file.path(staging, names), file.path(path, names)))) fail("cannot write to the folder ", path)
  lapply(notes, warn)
  invisible(path)
}

# Removes the earlier results that are as they were written, and returns warnings of any that it renames.
make_room <- function(folder, earlier, wanted) {
  notes <- unchecked <- character()
  for (k in order(earlier$files != "summary.json")) {
    name <- earlier$files[k]
    path <- file.path(folder, name)
    if (!nzchar(earlier$digests[k])) {
      unchecked <- c(unchecked, move_aside(folder, name, wanted))
    } else if (utils::file_test("-f", path) && !is_link(path) && tools::md5sum(path) %in% earlier$digests[k]) {
      unlink(path, expand = FALSE)
    } else if (name %in% wanted) {
      notes <- c(notes, paste(name, "is not as Curvewise wrote it, and is now", move_aside(folder, name, wanted)))
    }
  }
  c(notes, if (length(unchecked) > 0) {
    paste("an earlier release wrote the results that were here, and left no way to tell whether they have been",
          "edited, so they are kept as", unchecked[1], "and the like")
  })
}

is_link <- function(path) {
  !Sys.readlink(path) %in% c("", NA)
}

move_aside <- function(folder, name, wanted) {
  copy <- 0
  repeat {
    copy <- copy + 1
    kept <- file.path(folder, paste0("kept-", copy, "-", name))
    if (!file.exists(kept) && !is_link(kept) && !basename(kept) %in% wanted) break
  }
  if (!file.rename(file.path(folder, name), kept)) fail("cannot write to the folder ", folder)
  basename(kept)
}

replaceable_files <- function(folder, files, force) {
  present <- list.files(folder, all.files = TRUE, no.. = TRUE)
  require_that(length(present) == 0 || isTRUE(force), "the folder ", folder, " is not empty; give another, or ",
               "`force = TRUE` to replace a fit in it")
  require_that(!any(c(".curvewise-resume", ".curvewise-partial") %in% present), "the folder ", folder,
               " holds an unfinished fit; give another")
  earlier <- if (manifest_name %in% present) result_files(folder)
  foreign <- intersect(setdiff(present, earlier$files), files)
  require_that(length(foreign) == 0, "saving would replace ", listing(foreign), " in ", folder, ", which no fit wrote")
  earlier
}

#' @rdname cw_save
#' @export
cw_load <- function(path) {
  path <- absolute(path)
  if (file.exists(file.path(path, "summary.json"))) {
    return(new_fit(folder_store(path)))
  }
  require_that(!dir.exists(file.path(path, ".curvewise-resume")), "the fit in ", path, " is unfinished; go on with ",
               "cw_resume()")
  require_that(file.exists(file.path(path, manifest_name)), path, " is not a folder of Curvewise's results")
  new_results(memory_store(path), NULL, list(), NULL)
}

#' @rdname cw_save
#' @export
cw_resume <- function(path) {
  copy <- file.path(absolute(path), ".curvewise-resume", "input")
  signature <- charToRaw(table_signature)
  from_memory <- file.exists(copy) && identical(readBin(copy, "raw", length(signature)), signature)
  run_command(c("resume", absolute(path)), if (from_memory) row_place)
  cw_load(path)
}

#' @rdname cw_save
#' @export
cw_report <- function(fit, file = tempfile("report", fileext = ".html"), open = interactive()) {
  require_that(inherits(fit, "cw_results") && "report.html" %in% store_of(fit)$files, "these results have no report")
  copy_stored(store_of(fit), "report.html", absolute(file, "file"))
  if (open) utils::browseURL(absolute(file))
  invisible(file)
}
