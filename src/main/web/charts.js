// The kinds of chart, as options for ECharts. Colours are those of Okabe and Ito, ColorBrewer's RdBu, and viridis.
"use strict";

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"];
const [BLUE, ORANGE] = COLOURS;
const DIVERGING = ["#2166ac", "#67a9cf", "#d1e5f0", "#f7f7f7", "#fddbc7", "#ef8a62", "#b2182b"];
const SEQUENTIAL = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"];
const MARGINS = { left: 82, right: 28, top: 58, bottom: 48 };
const MAP_TOP = 40;
const LEGEND_ROWS = 4;
const COLOUR_BAR_WIDTH = 96;
const PAGER_WIDTH = 100;

/** A colour for each of some levels. Numbers, such as doses, get colours in their order, without viridis's pale end. */
function levelColours(levels) {
  if (levels.length > 2 && levels.every((each) => each !== "" && Number.isFinite(Number(each)))) {
    const rank = (own) => levels.filter((other) => Number(other) < Number(own)).length;
    return levels.map((own) => echarts.color.lerp((0.93 * rank(own)) / (levels.length - 1), SEQUENTIAL));
  }
  const hue = (i) => echarts.color.modifyHSL(BLUE, (205 + (360 * i) / levels.length) % 360, 0.65, i % 2 ? 0.55 : 0.35);
  return levels.map((_, i) => (levels.length <= COLOURS.length ? COLOURS[i] : hue(i)));
}

const textWidth = (text) => echarts.format.getTextRect(text, "12px sans-serif").width;
const heading = (text) => ({ text, textStyle: { fontSize: 14, color: "#222", width: 440, overflow: "truncate" } });
const tooltip = (formatter) => ({ renderMode: "richText", confine: true, formatter });

/** The direction is "x" or "y". An axis of dates takes milliseconds. */
function axis(direction, name, timeScale = "NUMBER", more = {}) {
  const formatter = (value) => (timeScale === "NUMBER" ? number(value, 8) : timeText(value, timeScale));
  return {
    type: isDated(timeScale) ? "time" : "value",
    name,
    nameLocation: "middle",
    nameGap: direction === "x" ? 28 : 62,
    scale: true,
    axisLine: { show: true, onZero: false },
    axisTick: { show: true },
    axisLabel: { hideOverlap: true, ...(isDated(timeScale) ? {} : { formatter }) },
    splitLine: { show: direction === "y", lineStyle: { color: "#eee" } },
    ...more,
  };
}

/** An axis that ends where the data do, with labels only at round values. */
function spanning(direction, name, timeScale, [min, max]) {
  const options = axis(direction, name, timeScale, { min, max });
  const round = (value) => value >= 0 && Number.isInteger(value) && Number(value.toPrecision(2)) === value;
  Object.assign(options.axisLabel, { showMinLabel: round(min), showMaxLabel: round(max) });
  return options;
}

const placed = (times, timeScale) => (isDated(timeScale) ? times.map((time) => time * DAY) : times);
const pairs = (xs, ys) => xs.map((x, i) => [x, ys[i]]).filter(([, y]) => Number.isFinite(y));

/** A chart of series against an x axis. Series with names go in the legend. */
function chart(title, xAxis, yName, series, yOptions = {}) {
  const named = [...new Map(series.filter((each) => each.name).map((each) => [each.name, each])).values()];
  const icon = (each) =>
    each.type === "line" ? "path://M0,4H20V6H0Z" : each.type === "scatter" ? (each.symbol ?? "circle") : "rect";
  return {
    title: heading(title),
    grid: { ...MARGINS },
    legend: {
      top: 26,
      textStyle: { fontSize: 12, fontFamily: "sans-serif" },
      itemWidth: 16,
      itemHeight: 12,
      data: named.map((each) => ({ name: each.name, icon: icon(each) })),
    },
    xAxis,
    yAxis: axis("y", yName, "NUMBER", yOptions),
    series: series.map((each) => ({ silent: true, progressive: 0, ...each })),
  };
}

/** A name that fits a width. Its middle goes, since long names often differ only at their ends. */
function shortened(name, width) {
  const letters = [...name];
  let text = name;
  for (let kept = Math.min(letters.length >> 1, 100); kept > 0 && textWidth(text) > width; kept--) {
    text = letters.slice(0, kept).join("") + "…" + letters.slice(-kept).join("");
  }
  return text;
}

/** A legend for a figure's width. It wraps if it has few names or few rows, and otherwise is one row with pages. */
function fittedLegend(legend, figureWidth) {
  const left = figureWidth < 460 ? 0 : MARGINS.left;
  const width = figureWidth - left - 12;
  const item = legend.itemWidth + 16;
  const length = legend.data.reduce((sum, { name }) => sum + Math.min(width, item + textWidth(name)), 0);
  const paged = legend.data.length > COLOURS.length && length > LEGEND_ROWS * width;
  const formatter = (name) => shortened(name, width - item - (paged ? PAGER_WIDTH : 0));
  return { ...legend, left, width, formatter, type: paged ? "scroll" : "plain", animation: false };
}

/**
 * Draws a chart. ECharts leaves no room for a legend, so the legend is measured once it is laid out. The plot then
 * moves down to clear it, and the figure grows by as much.
 */
function render(chart, options, height) {
  const width = chart.getWidth();
  const fitted = { animation: false, useUTC: true, textStyle: { color: "#222" }, ...options };
  const hasLegend = options.legend?.data.length > 0;
  if (hasLegend) fitted.legend = fittedLegend(options.legend, width);
  // The title stops short of the button that saves the figure.
  [options.title].flat()[0].textStyle.width = width - 100;
  chart.setOption(fitted, true);
  let extra = 0;
  if (hasLegend) {
    const box = chart.getViewOfComponentModel(chart.getModel().getComponent("legend")).group.getBoundingRect();
    extra = Math.max(0, Math.ceil(options.legend.top + box.height + 8 - options.grid.top));
  }
  if (extra > 0) chart.setOption({ grid: { top: options.grid.top + extra } });
  chart.getDom().style.height = height + extra + "px";
  if (chart.getHeight() !== height + extra) chart.resize();
}

function line(name, xs, ys, color, width = 2, opacity = 1) {
  return { type: "line", name, color, data: pairs(xs, ys), showSymbol: false, lineStyle: { width, opacity } };
}

function dots(name, xs, ys, color = "#333") {
  return { type: "scatter", name, color, data: pairs(xs, ys), symbolSize: xs.length > 150 ? 3 : 5 };
}

/** The area between two edges. Its two data items only tell the axes how far it reaches. */
function ribbon(name, xs, lower, upper, color, opacity) {
  const outline = [...pairs(xs, lower), ...pairs(xs, upper).reverse()];
  return {
    type: "custom",
    name,
    itemStyle: { color, opacity },
    clip: true,
    data: extent([...lower, ...upper]).map((y) => [xs[0], y]),
    renderItem: (item, api) =>
      item.dataIndex === 0 && {
        type: "polygon",
        shape: { points: outline.map((point) => api.coord(point)) },
        style: { fill: color, opacity },
      },
  };
}

/** An estimate with its pointwise interval, and its simultaneous band if it has one. */
function estimate(xs, { mean, lower, upper, band_lower, band_upper }, color = BLUE) {
  return [
    ...(band_lower ? [ribbon(level() + " simultaneous", xs, band_lower, band_upper, color, 0.14)] : []),
    ribbon(level() + " pointwise", xs, lower, upper, color, 0.28),
    line("posterior mean", xs, mean, color),
  ];
}

/** Estimates with their intervals, side by side under their names, and any further series. */
function intervalChart(title, { names, xName, yName, yScale }, estimates, more = []) {
  const [mean, lower, upper] = ["mean", "lower", "upper"].map((key) => placed(estimates[key], yScale));
  const xAxis = {
    type: "category",
    data: names,
    name: xName,
    nameLocation: "middle",
    nameGap: 28,
    axisLine: { onZero: false },
    axisLabel: { hideOverlap: true, width: 80, overflow: "truncate" },
  };
  const intervals = {
    ...line(level() + " interval", [], [], BLUE, 1.5, 0.6),
    data: names.flatMap((_, i) => [
      [i, lower[i]],
      [i, upper[i]],
      [i, null],
    ]),
  };
  const series = [intervals, { ...dots("posterior mean", indices(names.length), mean, BLUE), silent: false }, ...more];
  return {
    ...chart(title, xAxis, yName, series, axis("y", yName, yScale)),
    tooltip: tooltip((item) => names[item.value[0]]),
  };
}

/** What each feature of a curve is called, and its unit. */
function featureWording(timeScale) {
  const each = timeScale === "NUMBER" ? "unit of " + captions.x : "day";
  const time = (title) => ({ title, unit: captions.x, isTime: true });
  return {
    AREA: { title: "Area under the curve", unit: `${captions.value} × ${timeScale === "NUMBER" ? captions.x : "days"}` },
    MAXIMUM: { title: "Maximum", unit: captions.value },
    TIME_OF_MAXIMUM: time("Time of the maximum"),
    MAXIMUM_SLOPE: { title: "Greatest slope", unit: `${captions.value} per ${each}` },
    TIME_OF_MAXIMUM_SLOPE: time("Time of the greatest slope"),
    MINIMUM: { title: "Minimum", unit: captions.value },
    TIME_OF_MINIMUM: time("Time of the minimum"),
    MAXIMUM_GROWTH_RATE: { title: "Greatest specific growth rate", unit: "per " + each },
    LAG: time("End of the lag"),
  };
}

function rule(xs, y) {
  return { ...line("", extent(xs), [y, y], "#555"), lineStyle: { width: 1, type: "dashed" } };
}

const signed = (values) => {
  const reach = extent(values.map(Math.abs))[1] || 1;
  return { min: -reach, max: reach, colours: DIVERGING };
};
const unsigned = (values) => ({ min: extent(values)[0], max: extent(values)[1], colours: SEQUENTIAL });
const CORRELATION = { min: -1, max: 1, colours: DIVERGING };

/** Text with a new line wherever the next word would pass a width. */
const wrapped = (text, width) =>
  text.split(" ").reduce((all, word) => all + (textWidth(`${all} ${word}`) > width ? "\n" : " ") + word);

function colourBar({ min, max, colours }, name, left, seriesIndex = 0) {
  return {
    min,
    max,
    seriesIndex,
    dimension: 2,
    left,
    top: "middle",
    itemWidth: 12,
    itemHeight: 150,
    hoverLink: false,
    textGap: 14,
    inRange: { color: colours },
    text: [`${wrapped(name, COLOUR_BAR_WIDTH)}\n\n${number(max, 3)}`, number(min, 3)],
  };
}

/** For each distinct coordinate, the edges of its cell, halfway to its neighbours. */
function edges(coordinates) {
  const sorted = [...new Set(coordinates)].sort((a, b) => a - b);
  return new Map(
    sorted.map((value, i) => {
      const before = i > 0 ? value - sorted[i - 1] : sorted[1] - value || 1;
      const after = i + 1 < sorted.length ? sorted[i + 1] - value : before;
      return [value, [value - before / 2, value + after / 2]];
    }),
  );
}

/** Values at points of a plane: cells if the points fill much of a grid, and otherwise dots. */
function field(xs, ys, values) {
  const [across, up] = [edges(xs), edges(ys)];
  const data = indices(xs.length)
    .filter((i) => Number.isFinite(values[i]))
    .map((i) => [xs[i], ys[i], values[i]]);
  const spans = [across, up].map((cells) => extent([...cells.values()].flat()));
  if (across.size * up.size > 6 * xs.length) {
    const itemStyle = { borderColor: "#888", borderWidth: 0.5, opacity: 1 };
    return {
      spans,
      series: { type: "scatter", data, symbolSize: xs.length > 500 ? 6 : 11, itemStyle, progressive: 0 },
    };
  }
  const renderItem = (item, api) => {
    const [[left, right], [bottom, top]] = [across.get(data[item.dataIndex][0]), up.get(data[item.dataIndex][1])];
    const [x, y, farX, farY] = [...api.coord([left, top]), ...api.coord([right, bottom])].map(Math.round);
    return { type: "rect", shape: { x, y, width: farX - x, height: farY - y }, style: { fill: api.visual("color") } };
  };
  return { spans, series: { type: "custom", data, renderItem, progressive: 0 } };
}

/** The width and height of a plot that fits a box, with true proportions unless they are extreme. */
function proportioned([across, up], width, height) {
  const aspect = Math.max(0.33, Math.min(3, (across[1] - across[0]) / (up[1] - up[0])));
  const fitted = Math.min(width, height * aspect);
  return { width: fitted, height: fitted / aspect };
}

/** The room for a map's plot in a figure. */
const mapSize = (spans, width, height) =>
  proportioned(spans, width - MARGINS.left - 110, height - MAP_TOP - MARGINS.bottom);

/** The axes and colour bar around a series that draws a map, with a dot at each of some places. */
function framedMap(title, { spans, size, series, colours, name, axes = captions, timeScale = "NUMBER" }, places) {
  const marks = {
    type: "scatter",
    color: "#000",
    symbolSize: 3.5,
    z: 5,
    silent: true,
    progressive: 0,
    itemStyle: { borderColor: "#fff", borderWidth: 0.5 },
    data: places,
  };
  return {
    title: heading(title),
    grid: { left: MARGINS.left, top: MAP_TOP, ...size, show: series.type === "custom", backgroundColor: "#8c8c8c" },
    xAxis: spanning("x", axes.x, timeScale, spans[0]),
    yAxis: { ...spanning("y", axes.y, timeScale, spans[1]), splitLine: { show: false } },
    visualMap: colourBar(colours, name, MARGINS.left + size.width + 8),
    tooltip: tooltip((item) => number(item.value[2])),
    series: [series, marks],
  };
}

/** A map, with a dot at each point that is marked. */
function map(title, { xs, ys, values, marked = [], ...labels }, width, height) {
  const { timeScale = "NUMBER" } = labels;
  const { spans, series } = field(placed(xs, timeScale), placed(ys, timeScale), values);
  const places = marked.map((i) => [xs[i], ys[i]]);
  return framedMap(title, { ...labels, spans, series, size: mapSize(spans, width, height) }, places);
}

/** A matrix with named rows and columns, first row on top. */
function matrix(title, { rows, columns, values, colours, name, axes = {}, label }, width, height) {
  const side = Math.min(width - 230, height - 140);
  const names = (data, more) => ({
    type: "category",
    data,
    nameLocation: "middle",
    axisTick: { show: false },
    ...more,
  });
  const axisLabel = { fontSize: 11, width: 92, overflow: "truncate" };
  const slanted = columns.some((column) => column.length > 3);
  return {
    title: heading(title),
    grid: { left: 120, top: 36, width: side, height: side },
    xAxis: names(columns, {
      name: axes.x,
      nameGap: slanted ? 86 : 28,
      axisLabel: { ...axisLabel, rotate: slanted ? 60 : 0 },
    }),
    yAxis: names(rows, { name: axes.y, nameGap: slanted ? 104 : 34, inverse: true, axisLabel }),
    visualMap: colourBar(colours, name, 128 + side),
    tooltip: tooltip(
      ({ value: [j, i] }) =>
        `${rows[i]}, ${columns[j]}: ${(label ?? number)(label ? i * columns.length + j : values[i * columns.length + j])}`,
    ),
    series: [
      {
        type: "heatmap",
        progressive: 0,
        data: values.map((value, i) => [i % columns.length, Math.floor(i / columns.length), value]),
        label: { show: Boolean(label) && columns.length <= 20, formatter: (item) => label(item.dataIndex) },
      },
    ],
  };
}
