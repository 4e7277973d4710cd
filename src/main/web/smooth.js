"use strict";

const { curves, components, cells, timeScale } = content;
const xs = placed(content.times, timeScale);
const timeAxis = () => spanning("x", captions.x, timeScale, extent(xs));
const timeUnit = timeScale === "NUMBER" ? "unit of " + captions.x : "day";
const curveNames = curves.map((each) => each.name + (each.outlierCount ? ` (${each.outlierCount} set aside)` : ""));

/** A curve's outliers. One that is far off the plot is drawn at its edge, as an arrowhead beside its value. */
function outlierMarks(own) {
  if (own.outliers.length === 0) return [];
  const [low, high] = extent([...own.values, ...own.lower, ...own.upper]);
  const span = high - low;
  const data = own.outliers.map(([time, value]) => {
    const [x] = placed([time], timeScale);
    if (value >= low - span / 2 && value <= high + span / 2) return [x, value];
    return {
      value: [x, value < low ? low - span / 8 : high + span / 8],
      symbol: "triangle",
      symbolRotate: value < low ? 180 : 0,
      label: {
        show: true,
        position: x > (xs[0] + xs.at(-1)) / 2 ? "left" : "right",
        formatter: number(value, 10),
      },
    };
  });
  return [{ type: "scatter", name: "set aside", color: ORANGE, symbol: "diamond", symbolSize: 12, data }];
}

function derivativeSection() {
  const times = placed(content.derivatives.times, timeScale);
  const section = new Section(
    "Derivatives",
    `The first derivative is the rate of change of ${captions.value} for each ${timeUnit}: a curve is rising where ` +
      "the whole interval is above zero. The second is the rate at which that slope changes.",
  );
  const names = ["First derivative", "Second derivative"];
  const picked = section.picker("Curve", curveNames);
  const order = section.picker("Order", names);
  const drawn = (subject, estimates) =>
    chart(`${names[order()]} of ${subject}`, timeAxis(), ["slope", "change of slope"][order()], [
      ...estimate(times, estimates),
      rule(times, 0),
    ]);
  section.show(
    340,
    () => drawn("curve " + curves[picked()].name, content.derivatives.orders[order()].curves[picked()]),
    () => drawn("the mean", content.derivatives.orders[order()].mean),
  );
}

/** One feature of every curve with its interval, from the least to the greatest, and that of the mean curve. */
function featureChart(feature, { title, unit }) {
  const yScale = feature.isTime ? timeScale : "NUMBER";
  const order = indices(curves.length)
    .filter((i) => Number.isFinite(feature.mean[i]))
    .sort((a, b) => feature.mean[a] - feature.mean[b]);
  const [mean, lower, upper] = ["mean", "lower", "upper"].map((key) => order.map((i) => feature[key][i]));
  const [ofMean] = placed([feature.ofMean[0] ?? NaN], yScale);
  return intervalChart(
    title,
    { names: order.map((i) => curves[i].name), xName: "curve", yName: unit, yScale },
    { mean, lower, upper },
    [line("of the mean curve", [0, order.length - 1], [ofMean, ofMean], ORANGE)],
  );
}

/** All the smoothed curves, coloured by their groups. */
function groupSection() {
  const { groupings } = content;
  const section = new Section("Curves by group", "The groups only colour this figure. The model knows nothing of them.");
  const picked = section.picker(
    "Colour by",
    groupings.map((each) => each.name),
  );
  section.show(380, () => {
    const { name, levels, members } = groupings[picked()];
    const colours = levelColours(levels);
    const series = indices(curves.length)
      .sort((a, b) => members[a] - members[b])
      .map((i) => line(levels[members[i]], xs, curves[i].mean, colours[members[i]], 1.5, 0.8));
    return chart("Curves by " + name, timeAxis(), captions.value, series);
  });
}

function featureSection() {
  const { features } = content;
  const wording = featureWording(timeScale);
  const names = features.map((feature) => wording[feature.name].title);
  const section = new Section(
    "Features",
    "Each curve's feature is drawn with its interval, from the least to the greatest. Curves whose intervals do not " +
      "overlap clearly differ. The table gives the features of the mean curve, which are not the means of these.",
  );
  const picked = section.picker("Feature", names);
  section.show(340, () => featureChart(features[picked()], wording[features[picked()].name]));
  table(
    section.element,
    ["Feature of the mean curve", "Mean", level() + " interval"],
    features.map((feature, i) => {
      const text = (value) =>
        (feature.isTime && timeScale !== "NUMBER" && value !== null ? timeText(value, timeScale) : number(value));
      const [mean, lower, upper] = feature.ofMean.map(text);
      return [names[i], mean, `${lower} to ${upper}`];
    }),
  );
}

opening(
  "Smoothed curves",
  `${count(summary.data.curves, "curve")} of ${captions.value} over ${captions.x}, with ` +
    `${count(summary.data.observations, "observation")}, were smoothed together, ` +
    "so that each borrows from the others." +
    (scale ? ` The model was fitted on the ${scale}, but only plots whose titles say so are on that scale.` : "") +
    valuesNote,
);

const curveSection = new Section(
  "Curves",
  "The interval is for the curve itself, so noisy observations may lie outside it." +
    (curves.length < summary.data.curves ? ` A spread of ${curves.length} curves is shown.` : ""),
);
const curve = curveSection.picker(
  "Curve",
  curveNames,
  Math.max(
    0,
    curves.findIndex((each) => each.outlierCount > 0),
  ),
);
curveSection.show(
  360,
  () => {
    const own = curves[curve()];
    return chart("Curve " + own.name, timeAxis(), captions.value, [
      ...estimate(xs, own),
      dots("observed", placed(own.times, timeScale), own.values),
      ...outlierMarks(own),
    ]);
  },
  () =>
    chart("All curves", timeAxis(), captions.value, [
      ...curves.map((each) => line("smoothed curves", xs, each.mean, "#888", 1, curves.length > 60 ? 0.3 : 0.5)),
      line("mean", xs, content.mean.mean, ORANGE, 2.5),
      line("chosen curve", xs, curves[curve()].mean, BLUE),
    ]),
);

if (content.groupings.length > 0) groupSection();

outlierSection(
  ["Curve", captions.x],
  (each) => [each.name, timeText(each.time, timeScale)],
  " On its curve, a value that is far off the plot is an arrowhead at the edge.",
);

new Section(
  "Mean and correlation",
  "The simultaneous band holds the whole mean curve at once. " +
    "Correlations are between a curve's values at two points, without noise." +
    scaleNote("They are"),
).show(
  400,
  () => chart("Mean curve", timeAxis(), captions.value, estimate(xs, content.mean)),
  (width, height) =>
    map(
      onScale("Correlation"),
      {
        xs: cells.flatMap(() => cells),
        ys: cells.flatMap((time) => cells.map(() => time)),
        values: content.correlations,
        colours: CORRELATION,
        name: "correlation",
        axes: { x: captions.x, y: captions.x },
        timeScale,
      },
      width,
      height,
    ),
);

if (content.derivatives) derivativeSection();
if (content.features) featureSection();

new Section(
  "Noise",
  "This is the SD with which observations scatter about their own curves. Where it is high, each value counts for " +
    "less." +
    scaleNote("It is") +
    (content.transform === "LOG" ? " There, an SD of 0.1 is about 10% of the value." : ""),
).show(300, () =>
  chart(onScale("SD of the noise"), timeAxis(), "SD", estimate(xs, content.noise), { scale: false }),
);

const componentSection = new Section(
  "Components",
  "The main ways in which curves differ from their mean. Signs are arbitrary." + scaleNote("They are"),
);
const component = componentSection.picker(
  "Component",
  components.map((each, i) => `${i + 1} (${percent(each.share)})`),
);
componentSection.show(
  320,
  () =>
    chart(onScale("Component " + (component() + 1)), timeAxis(), "eigenfunction", [
      ...estimate(xs, components[component()]),
      rule(xs, 0),
    ]),
  () =>
    chart(
      onScale("Variance explained"),
      {
        type: "category",
        data: components.map((_, i) => i + 1),
        name: "component",
        nameLocation: "middle",
        nameGap: 28,
      },
      "% of the variance",
      [{ type: "bar", color: BLUE, barMaxWidth: 48, data: components.map((each) => 100 * each.share) }],
      { scale: false },
    ),
);

checksSections({ from: "all the others", calibrated: true });
closing();
