days <- as.Date("2024-02-27") + 0:4

# The logarithms rise by 1 for each step of dose at site 1, and by 2 at site 2.
trial_fit <- once({
  frame <- curves(1:18, days)
  frame$dose <- factor(c("none", "low", "high"), c("none", "low", "high"))[frame$id %% 3 + 1]
  frame$site <- factor(frame$id %% 2 + 1, 2:1)
  frame$value <- exp(0.02 * frame$value + (frame$id %% 3) * (frame$id %% 2 + 1))
  planned <- list(dose = c(low = 0.5, high = 0.5, none = -1), "dose:site" = c("low:1" = 1, "none:2" = -1))
  suppressWarnings(cw_anova(log(value) ~ dose * site, frame, control = c(dose = "none"), contrast = planned,
                            window = days[c(2, 4)], features = TRUE, chains = 2, warmup = 20, draws = 50, quiet = TRUE,
                            report = FALSE), classes = "curvewise_warning")
})

test_that("controls and contrasts become the command line's text", {
  expect_identical(control_text(list(dose = 1e5, day = days[1], sex = factor("f"))),
                   c("dose=100000", "day=2024-02-27", "sex=f"))
  expect_identical(contrast_text(list(a = c(x = 1 / 3, y = -1 / 3), a = c(y = 1L, z = -1L), "b[u=1,v=-1]")),
                   c("a[x=0.3333333333333333,y=-0.3333333333333333]", "a[y=1,z=-1]", "b[u=1,v=-1]"))
  expect_identical(contrast_text("b[u=1,v=-1]"), "b[u=1,v=-1]")
  expect_refused(control_text("none"), "`control` must name each term")
  expect_refused(control_text(c(a = "x", a = "y")), "the term 'a' twice")
  for (level in list(NA, "", c("x", "y"), NULL)) expect_refused(control_text(list(a = level)), "one level for 'a'")
  for (contrast in list(c(x = 1, y = -1), list(c(x = 1, y = -1)), NA_character_)) {
    expect_refused(contrast_text(contrast), "`contrast` must be a list of terms")
  }
  for (weights in list(c(1, -1), c(x = 1, -1), c(x = NA, y = 1), "x")) {
    expect_refused(contrast_text(list(a = weights)), "the `contrast` of 'a' must be finite numbers")
  }
})

test_that("a window is of the same kind as the times", {
  minutes <- as.difftime(c(30, 90), units = "mins")
  paris <- as.POSIXct("2021-07-01 12:00", "Europe/Paris") + c(0, 3600)
  expect_identical(window_text(c(-1, 2.5), type_of(1:3)), "-1,2.5")
  expect_identical(window_text(minutes, type_of(minutes)), "0.5,1.5")
  expect_identical(window_text(as.POSIXlt(paris), type_of(paris)), "2021-07-01T10:00:00,2021-07-01T11:00:00")
  expect_identical(window_text(c("2031-02-29", "2031-02-30"), type_of("")), "2031-02-29,2031-02-30")
  for (window in list(1, 1:3, c(1, NA), list(1, 2))) expect_refused(window_text(window, NULL), "a start and an end")
  for (window in list(2:1, c(1, Inf))) expect_refused(window_text(window, NULL), "a later end")
  expect_refused(window_text(minutes, NULL), "durations in memory")
  expect_refused(window_text(1:2, type_of(minutes)), "`window` must be a difftime")
  expect_refused(window_text(days[1:2], type_of(paris)), "`window` must be a POSIXct")
  expect_refused(cw_smooth(curves(), window = days[1:2]), "`window` must be numbers")
  expect_refused(cw_anova(curves(1:3, days), ~1, window = 1:2), "`window` cannot be numbers")
})

test_that("the column of colours goes to Java, and bad ones are refused", {
  frame <- cbind(curves(), arm = "a", other = 1)
  expect_named(as_input(frame, list(colour = "arm"), curves_layout)$columns, c("id", "time", "value", "arm"))
  input <- as_input(matrix(1:6, 2), list(colour = c("a", "b")), curves_layout)
  expect_identical(input$columns[[input$options$colour]], rep(c("a", "b"), 3))
  expect_refused(cw_smooth(frame, colour = "absent"), "`colour` names 'absent'")
  expect_refused(cw_smooth(frame, colour = c("arm", "other")), "`colour` must name one column")
  expect_refused(cw_smooth(frame, colour = "arm", by = "arm"), "not for `by`")
  expect_refused(cw_smooth(frame, colour = "time"), "constant within each curve")
  expect_refused(cw_smooth(matrix(1:6, 2), colour = "arm"), "`colour` must be a vector of 2 values")
  for (count in list(0, 1.5, 1:2, "2", NA)) expect_refused(cw_smooth(frame, components = count), "one whole number")
})

test_that("smoothing takes a window, a number of components and colours", {
  frame <- curves(1:6, as.difftime(30 * 1:6, units = "mins"))
  frame$arm <- c("placebo", "treated")[frame$id %% 2 + 1]
  frame$value <- 0.01 * frame$value + frame$id
  fit <- briefly(cw_smooth, frame, features = TRUE, window = frame$time[c(2, 4)], components = 2, colour = "arm")
  expect_equal(fit$features$mean[fit$features$feature == "area"], 1:6 + 0.05, tolerance = 0.02)
  expect_identical(unique(fit$scores$component), 1:2)
  expect_length(grepRaw("placebo", stored_bytes(store_of(fit), "report.html"), fixed = TRUE), 1)
})

test_that("findings and windows have the user's times and labels", {
  fit <- trial_fit()
  expect_identical(unique(fit$window$from), days[2])
  expect_identical(unique(fit$window$to), days[4])
  expect_identical(range(fit$findings$from, fit$findings$to), range(days))
  expect_s3_class(fit$simple_findings$to, "Date")
  expect_type(fit$checks$from, "double")
  expect_false(inherits(fit$checks$from, "Date"))
  expect_type(fit$findings$chief, "integer")
  expect_setequal(fit$simple$within, c("1", "2", "none", "low", "high"))

  dose <- fit$window[fit$window$term == "dose" & is.na(fit$window$within) & !is.na(fit$window$other), ]
  expect_identical(paste(dose$level, "-", dose$other), c("high - none", "low - none", "0.5*high + 0.5*low - 1*none"))
  expect_equal(dose$mean, c(3, 1.5, 2.25), tolerance = 0.02)
  cells <- c("none:2", "none:1", "low:2", "low:1", "high:2", "high:1")
  expect_identical(intersect(levels(fit$window$level), cells), cells)
  expect_identical(intersect(levels(fit$pairs$level), cells), cells)
  expect_true("maximum" %in% fit$feature_contrasts$feature)
})

test_that("the new functions are plotted, with a panel for each comparison", {
  fit <- trial_fit()
  means <- plot(fit, "means", term = "dose")
  expect_identical(levels(means$data$hue), c("none", "low", "high"))
  expect_identical(means$labels$y, "value")
  simple <- plot(fit, "simple", within = "2")
  expect_identical(levels(simple$data$panel), paste0("dose: ", c("low", "high"), " - none, within site 2"))
  expect_identical(unique(drawn(simple, "GeomHline")$yintercept), 0)
  ratios <- plot(fit, "ratios", level = "low")
  expect_setequal(levels(ratios$data$panel), paste0("dose: low / none", c("", ", within site 1", ", within site 2")))
  expect_identical(unique(drawn(ratios, "GeomHline")$yintercept), 1)
})

test_that("a fit prints its chief findings in their order", {
  fit <- trial_fit()
  found <- rbind(fit$findings[c("chief", "sentence")], fit$simple_findings[c("chief", "sentence")])
  expect_identical(summary(fit)$findings, found$sentence[order(found$chief, na.last = NA)])
  expect_output(print(fit), paste("Chief findings:\n-", found$sentence[found$chief %in% 1]), fixed = TRUE, width = 999)

  grouped <- list(
    groups = data.frame(group = c(20L, 10L)),
    findings = data.frame(group = c(20L, 10L), chief = 2:1, sentence = c("b", "c"), rests_on = c(NA, "7")),
    simple_findings = data.frame(group = 20L, chief = 1L, sentence = "a")
  )
  expect_identical(chief_findings(grouped), c("Group 20, a", "Group 10, c; this rests on the curve(s) 7"))
})

test_that("a saved fit answers new questions", {
  asked <- predict(trial_fit(), control = list(dose = "high"), contrast = "site[1=1,2=-1]", window = days[c(1, 3)],
                   quiet = TRUE)$window
  expect_identical(unique(asked$to), days[3])
  expect_equal(asked$mean[asked$level %in% "low" & asked$other %in% "high"], c(-1.5, -1, -2), tolerance = 0.02)
  expect_equal(asked$mean[asked$level %in% "1*1"], -1, tolerance = 0.02)
  expect_refused(predict(trial_fit(), window = 1:2), "`window` cannot be numbers")
})
