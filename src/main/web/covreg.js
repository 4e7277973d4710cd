"use strict";

const { predictors, series, draws, order } = content;
const names = series.map((each) => each.name);
const valueName = summary.settings.log ? "log " + captions.value : captions.value;
const stops = indices(predictors[0].stops.length);
const stopNames = stops.map((stop) => predictors.map((each) => timeText(each.stops[stop], each.timeScale)).join(", "));
const DRAWS_FOR_MATRIX = 60;

/** Ω·θ for one series, at one stop of one draw. */
function weighted(draw, stop, member) {
  const result = new Float64Array(order);
  let at = (stop * order * (order + 1)) / 2;
  for (let l = 0; l < order; l++) {
    for (let m = 0; m <= l; m++, at++) {
      result[l] += draw.triangles[at] * draw.dictionary[member * order + m];
      if (m < l) result[m] += draw.triangles[at] * draw.dictionary[member * order + l];
    }
  }
  return result;
}

/** The correlation matrix of some series, row by row. Each has noise of variance 1 in these units. */
function correlations(draw, stop, members) {
  const rows = members.map((member) => weighted(draw, stop, member));
  const shared = (i, j) => {
    let sum = 0;
    for (let l = 0; l < order; l++) sum += rows[i][l] * draw.dictionary[members[j] * order + l];
    return sum;
  };
  const sds = members.map((_, i) => Math.sqrt(1 + Math.max(0, shared(i, i))));
  const result = new Float64Array(members.length ** 2);
  for (let i = 0; i < members.length; i++) {
    for (let j = 0; j <= i; j++) {
      result[i * members.length + j] = result[j * members.length + i] =
        members[i] === members[j] ? 1 : shared(i, j) / sds[i] / sds[j];
    }
  }
  return result;
}

function quantile(sorted, share) {
  const place = share * (sorted.length - 1);
  const below = Math.floor(place);
  return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
}

/** A chart against a predictor that the section offers. With several, the estimates are points with intervals. */
function plotter(section) {
  const picked =
    predictors.length > 1
      ? section.picker(
          "Against",
          predictors.map((each) => each.name),
        )
      : () => 0;
  return (title, yName, where, own, observed, yOptions) => {
    const { name, timeScale, rows, [where]: times } = predictors[picked()];
    const xs = placed(times, timeScale);
    const bars = {
      ...line(level() + " pointwise", [], [], BLUE, 1, 0.4),
      data: xs.flatMap((x, i) => [
        [x, own.lower[i]],
        [x, own.upper[i]],
        [x, "-"],
      ]),
    };
    return chart(
      title,
      spanning("x", name, timeScale, extent(xs)),
      yName,
      [
        ...(predictors.length > 1 ? [bars, dots("posterior mean", xs, own.mean, BLUE)] : estimate(xs, own)),
        ...(observed ? [dots("observed", placed(rows, timeScale), observed)] : []),
      ],
      yOptions,
    );
  };
}

/** What the held-out rows say. The bound of two standard errors is that of HeldOutComparison. */
function comparison({ heldout_gain_over_constant: gain, heldout_gain_se: error }) {
  if (!Number.isFinite(gain) || !Number.isFinite(error)) return "";
  return (
    ` A covariance that changes ${gain > 2 * error ? "predicts" : "does not predict"} held-out rows clearly better ` +
    `than a constant one: its gain in log density is ${number(gain, 3)}, with a standard error of ${number(error, 2)}.`
  );
}

const isConstant = summary.settings.kappa === 0;
opening(
  "Covariance regression",
  `The means ${isConstant ? "" : "and the covariance matrix "}` +
    `of ${count(summary.data.series, "series", "series")} were fitted as smooth functions ` +
    `of ${predictors.map((each) => each.name).join(" and ")}, from ${count(summary.data.observations, "observation")}` +
    (summary.settings.log ? " on the log scale." : ".") +
    (isConstant ? " The covariance matrix was held constant." : comparison(summary.measures ?? {})),
);

const momentSection = new Section(
  "Means and SDs",
  "The SD includes the noise, and is the root of the mean variance." +
    (series.length < summary.data.series ? ` An even spread of ${series.length} series is shown.` : ""),
);
const member = momentSection.picker("Series", names);
const plotMoment = plotter(momentSection);
momentSection.show(
  340,
  () => plotMoment("Mean of " + names[member()], valueName, "shown", series[member()].mean, series[member()].values),
  () =>
    plotMoment("SD of " + names[member()], "SD of " + valueName, "shown", series[member()].sd, null, { scale: false }),
);

const matrixSection = new Section(
  "Correlation matrix",
  `The mean of ${Math.min(draws.length, DRAWS_FOR_MATRIX)} draws. Point at a cell to read it.`,
);
const chosenStop = matrixSection.slider(predictors.map((each) => each.name).join(", "), stopNames);
matrixSection.show(series.length > 30 ? 760 : 480, (width, height) => {
  const used = Math.min(draws.length, DRAWS_FOR_MATRIX);
  const at = chosenStop();
  const values = new Array(names.length ** 2).fill(0);
  for (const i of indices(used)) {
    correlations(draws[Math.floor((i * draws.length) / used)], at, indices(names.length)).forEach(
      (value, cell) => (values[cell] += value / used),
    );
  }
  return matrix(
    "Correlations at " + stopNames[at],
    { rows: names, columns: names, values, colours: CORRELATION, name: "correlation" },
    width,
    height,
  );
});

const pairSection = new Section(
  "Correlation of a pair",
  `From ${draws.length} draws. 'curvewise predict --at' uses them all.`,
);
const first = pairSection.picker("Series", names);
const second = pairSection.picker("and", names, Math.min(1, names.length - 1));
const plotPair = plotter(pairSection);
pairSection.show(340, () => {
  const sorted = stops.map((at) =>
    Float64Array.from(draws, (draw) => correlations(draw, at, [first(), second()])[1]).sort(),
  );
  const tail = (1 - summary.settings.level) / 2;
  return plotPair(
    `${names[first()]} and ${names[second()]}`,
    "correlation",
    "stops",
    {
      mean: sorted.map((values) => values.reduce((a, b) => a + b) / values.length),
      lower: sorted.map((values) => quantile(values, tail)),
      upper: sorted.map((values) => quantile(values, 1 - tail)),
    },
    null,
    { scale: false },
  );
});

closing();
