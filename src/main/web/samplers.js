// What samplers' reports share: convergence, the scale of a transform, outliers, and checks of the fit's predictions.
"use strict";

/** The name of the values as the model sees them, if they were transformed or have a family. */
const family = summary?.settings.family;
const scale =
  { LOG: "log scale", SQRT: "square-root scale" }[content.transform] ??
  { binary: "probit scale", count: `Box-Cox ${summary?.settings.power} scale` }[family] ??
  "";
/** What a reader must know of the values to read the curves. */
const valuesNote =
  ({ binary: " Curves are probabilities.", count: " Curves are rates, which are mean counts." }[family] ?? "") +
  (family ? " A mean is taken on the model's scale, so it is a typical curve, and not the average of the values." : "") +
  (summary?.data.censored ? ` Values beyond a limit, of which there are ${summary?.data.censored}, are drawn at it.` : "") +
  (summary?.settings.noise ? " The noise persists from one value to the next, and is no part of a curve." : "");
const onScale = (title) => title + (scale ? ` (${scale})` : "");
const scaleNote = (subject) => (scale ? ` ${subject} on the ${scale}.` : "");

/** Under Vecchia's approximation, draws are independent and make no Markov chain. */
const independent = summary?.settings.path === "vecchia";

function samplerVerdict() {
  const run = `${count(summary.draws, "draw")} in each of ${count(summary.chains, "chain")}`;
  const figures = `R-hat is at most ${rhatText(summary.rhat, Math.ceil)}, and ESS at least ${essText(summary.ess)}`;
  if (independent) return independentVerdict(figures);
  return summary.converged
    ? `The fit converged after ${run}: ${figures}.`
    : `The fit did not converge in ${run}: ${figures}, where they should be below 1.01 and at least 400. ` +
        "Treat the results as provisional, and fit again as the warning below says.";
}

/** Such a fit can fail with enough draws, if a search or a solve gave up. */
function independentVerdict(figures) {
  const run = count(summary.draws * summary.chains, "independent draw");
  if (summary.converged) return `The fit converged with ${run}: ${figures}.`;
  const enough = summary.rhat !== null && summary.rhat < 1.01 && summary.ess >= 400;
  return (
    (enough
      ? `The fit did not converge, although its ${run} are enough: a search or a solve gave up. `
      : `The fit did not converge, since ${run} are too few: ${figures}, where they should be below 1.01 and at ` +
        "least 400. ") + "Treat the results as provisional, and fit again as the warning below says."
  );
}

/** Each item's R-hat against its ESS, with the two limits. */
function diagnosticsChart(title, items) {
  const known = items.filter((item) => item.rhat !== null && item.ess !== null);
  const sizes = known.map((item) => item.ess);
  const rhats = known.map((item) => item.rhat);
  const limit = {
    ...rule([], 0),
    data: [
      [400, Math.min(1, ...rhats)],
      [400, Math.max(1.012, ...rhats)],
    ],
  };
  const series = [{ ...dots("", sizes, rhats, BLUE), silent: false }, rule([0, 400, ...sizes], 1.01), limit];
  return {
    ...chart(title, axis("x", "effective sample size (400 or more)"), "R-hat (below 1.01)", series),
    tooltip: tooltip((item) => known[item.dataIndex].name),
  };
}

function convergenceSection() {
  const { traces } = content;
  const section = new Section(
    "Convergence",
    (independent
      ? "The draws are independent, so there was no warm-up, and R-hat and ESS say only whether there are enough of " +
        "them. Variances and ranges are drawn from Laplace's normal approximation to their posterior, and all else " +
        "with those at their most probable values. These plots cannot show how close either approximation is. "
      : "Chains that have converged overlap, and show no trend. ") +
      "Draws are thinned, and quantities are listed from the largest R-hat down.",
  );
  const picked = section.picker(
    "Quantity",
    traces.map((trace) => `${trace.name} (R-hat ${rhatText(trace.rhat)}, ESS ${essText(trace.ess)})`),
  );
  const each = traces[0].draws.length / summary.chains;
  const colour = (chain) => COLOURS[chain % COLOURS.length];
  const traced = () => {
    const { name, draws } = traces[picked()];
    const xs = indices(each).map((i) => 1 + (i * (summary.draws - 1)) / (each - 1));
    return chart(
      "Trace of " + name,
      spanning("x", "draw", "NUMBER", [0, summary.draws]),
      name,
      indices(summary.chains).map((chain) =>
        line("chain " + (chain + 1), xs, draws.slice(chain * each, (chain + 1) * each), colour(chain), 1, 0.7),
      ),
    );
  };
  section.show(300, traced, () => diagnosticsChart("Monitored quantities", traces));
}

/** Lists the values that were set aside, if any were. The function gives the cells that say where one is. */
function outlierSection(placeNames, place, note = "") {
  const { outliers, outlierCount } = content;
  if (outlierCount === 0) return;
  const section = new Section(
    "Outliers",
    `The rest of the data contradict ${count(outlierCount, "value")}, which the fit therefore left out. ` +
      "Compare each with your records." +
      note +
      (outliers.length < outlierCount ? ` The first ${outliers.length} are listed, and outliers.csv has all.` : ""),
  );
  table(
    section.element,
    [...placeNames, captions.value, "Expected"],
    outliers.map((each) => [...place(each), number(each.value, 10), number(each.expected)]),
  );
}

/** The coverage in each of some ranges, over the shares that chance allows: two standard errors of the arcsine. */
function coverageChart(title, xName, ranges, text, calibrated) {
  const places = indices(ranges.length);
  const centre = Math.asin(Math.sqrt(summary.settings.level));
  const chance = (range, side) =>
    100 * Math.sin(Math.max(0, Math.min(Math.PI / 2, centre + side / Math.sqrt(range.values)))) ** 2;
  const shares = (name, key, color, more) => ({
    ...dots(
      name,
      places,
      ranges.map((range) => 100 * range[key]),
      color,
    ),
    itemStyle: { opacity: 1 },
    clip: false,
    ...more,
  });
  const box = {
    type: "custom",
    name: "within chance",
    itemStyle: { color: "#ddd" },
    encode: { x: 0, y: [1, 2] },
    data: ranges.map((range, i) => [i, chance(range, -1), chance(range, 1)]),
    renderItem: (item, api) => {
      const [[x, bottom], [, top]] = [1, 2].map((edge) => api.coord([api.value(0), api.value(edge)]));
      return { type: "rect", shape: { x: x - 18, y: top, width: 36, height: bottom - top }, style: { fill: "#ddd" } };
    },
  };
  const target = {
    symbol: "none",
    label: { show: false },
    lineStyle: { color: "#555" },
    data: [{ yAxis: 100 * summary.settings.level }],
  };
  const xAxis = {
    type: "category",
    data: ranges.map(({ from, to }) => (from === to ? text(from) : `${text(from)}\nto ${text(to)}`)),
    name: xName,
    nameLocation: "middle",
    nameGap: 36,
    axisLabel: { hideOverlap: true, interval: 0, fontSize: 10, lineHeight: 12, margin: 6 },
  };
  const series = [
    box,
    ...(calibrated ? [shares("the model's own", "model", ORANGE, { symbol: "diamond", symbolSize: 18, z: 3 })] : []),
    shares(calibrated ? "reported" : "held", "reported", BLUE, { symbolSize: 8, z: 4, markLine: target }),
  ];
  return chart(title, xAxis, "% of values in their intervals", series, {
    max: ({ max }) => Math.min(100, Math.ceil(max + 2)),
  });
}

/** Says what each value was predicted from, and whether intervals were calibrated. On maps, the checks run along x. */
function checksSections({ from, calibrated = false, along = "time" }) {
  const { checks, timeScale } = content;
  const { overall, residuals, levels, quantiles } = checks;
  const levelName = "predicted " + captions.value;
  const held = calibrated
    ? `The reported ${level()} intervals hold ${percent(overall.reported)} of them, and the model's own, before any ` +
      `calibration, hold ${percent(overall.model)}.`
    : `The ${level()} intervals hold ${percent(overall.reported)} of them.`;
  const atTime = (time) => timeText(time, timeScale);
  new Section(
    "Checks of the intervals",
    `Each value was left out in turn, and predicted from ${from}. ${held} ` +
      `The points should lie near the dashed line at every ${along} and level. ` +
      "Below a grey box the intervals are too narrow, and above it they are wider than they need be.",
  ).show(
    320,
    () => coverageChart("Coverage by " + along, captions.x, checks.byTime, atTime, calibrated),
    () => coverageChart("Coverage by level", levelName, checks.byLevel, (value) => number(value, 3), calibrated),
  );

  const yName = "standardised residual";
  const scatter = (title, xAxis, xs) =>
    chart(onScale(title), xAxis, yName, [dots("", xs, residuals, BLUE), ...[-2, 0, 2].map((y) => rule(xs, y))]);
  const times = placed(checks.times, timeScale);
  new Section(
    "Residuals",
    "A standardised residual is the error of such a prediction, in the SDs that the model gives it" +
      (scale ? `, on the ${scale}. ` : ". ") +
      `Residuals should form an even band, with about 19 in 20 between -2 and 2. A wave against ${along} means that ` +
      "the fit misses a pattern, and a funnel against level that the noise changes with the level." +
      (residuals.length < overall.values ? ` An even spread of ${count(residuals.length, "value")} is shown.` : ""),
  ).show(
    320,
    () => scatter("Residuals against " + along, axis("x", captions.x, timeScale), times),
    () => scatter("Residuals against level", axis("x", levelName), levels),
  );

  const sorted = [...residuals].sort((a, b) => a - b);
  new Section(
    "Shape of the errors",
    "If the errors are Gaussian, the sorted residuals follow the dashed line. Ends that bend away from it, low on " +
      "the left and high on the right, mean heavy tails or outliers. A bow means skewness.",
  ).show(320, () =>
    chart(onScale("Normal quantile plot"), axis("x", "normal quantile"), yName, [
      dots("", quantiles, sorted, BLUE),
      { ...rule([], 0), data: extent(quantiles).map((quantile) => [quantile, quantile]) },
    ]),
  );
}
