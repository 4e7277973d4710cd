#' @rdname cw_fit
#' @exportS3Method posterior::as_draws
as_draws.cw_fit <- function(x, group = NULL, ...) { # nolint: object_name_linter.
  require_that(!inherits(x, "cw_surfaces"), "surfaces are fitted without sampling, so there are no draws")
  group_row(x, group)
  draws <- x$draws
  if (!is.null(group)) {
    # Groups need not monitor the same quantities.
    draws <- Filter(function(column) !all(is.na(column)), draws[encode(draws$group) == encode(group), -1])
  }
  posterior::as_draws_df(draws)
}
