// The sections of anova's report that compare groups. They draw with the helpers of anova.js, which calls them.
"use strict";

/** With more contrasts than this, a term's are drawn as a map of pair against time. */
const MOST_OVERLAID = 8;
const PAIR_HEIGHT = 13;
const MOST_MAPPED_PAIRS = 120;

/** It ends at one significant digit, since whole powers of ten can leave most of a figure empty. */
const decade = (value) => 10 ** Math.floor(Math.log10(value));
const LOG_AXIS = {
  type: "log",
  min: ({ min }) => decade(min) * Math.floor(min / decade(min)),
  max: ({ max }) => decade(max) * Math.ceil(max / decade(max)),
};

const withinName = (own) => (own.within ? ` within ${own.within_term} ${own.within}` : "");
const comparisonName = (own) =>
  `${own.term}${withinName(own)}${own.level ? ": " + own.level : ""}${own.other ? " − " + own.other : ""}`;
const intervalText = ({ lower, upper }, text = number) => `${text(lower)} to ${text(upper)}`;

/** A table that is folded away unless it is short. */
function foldedTable(parent, title, { rows, total }, header, cells) {
  const details = Object.assign(add(parent, "details"), { open: total <= 15 });
  add(details, "summary", title);
  if (rows.length < total) add(details, "p", leftOut({ functions: rows, total }), "note");
  table(details, header, rows.map(cells));
}

function findingSection() {
  const { chief, findings, simple_findings: simple } = content;
  const rows = [...findings.rows, ...simple.rows].sort((a, b) => a.family_alpha - b.family_alpha);
  const total = findings.total + simple.total;
  const section = new Section(
    "Findings",
    total === 0
      ? `No ${level()} band of a contrast or a slope excludes zero. That does not show that there is no effect.`
      : `Each is where a ${level()} simultaneous band excludes zero, with the average over that and its interval. ` +
          "The place was chosen for its large difference, so the average tends to overstate it.",
  );
  const list = add(section.element, "ul");
  chief.forEach((sentence) => add(list, "li", sentence));
  if (total === 0) return;
  const rests = rows.some((row) => row.rests_on);
  foldedTable(
    section.element,
    `All ${count(total, "finding")}, with their alphas`,
    { rows, total: Math.max(total, rows.length) },
    ["Finding", "α", "α among the term's contrasts", ...(rests ? ["Rests on"] : [])],
    (row) => [row.sentence, number(row.alpha, 2), number(row.family_alpha, 2), ...(rests ? [row.rests_on] : [])],
  );
}

/** A curve's level of a term of fixed factors. */
function levelOf(curve, term) {
  const levels = new Map(curve.levels);
  return levels.get(term) ?? term.split(":").map((factor) => levels.get(factor)).join(":");
}

/** The observed curves, coloured by the groups of one term, under those groups' own curves. */
function dataSection() {
  const { curves, means } = content;
  const unusual = new Set(content.unusual?.rows.map((each) => each.id));
  const names = [...new Set(means.functions.map((own) => own.term))];
  const section = new Section(
    "The curves and their groups",
    "Thin lines are the observed curves, without any values that were set aside. Thick ones are " +
      (names.length > 0 ? "the groups' own curves" : "the grand mean") +
      ({ LOG: ", which are geometric means.", SQRT: ", which are squared means of roots." }[content.transform] ?? ".") +
      (unusual.size > 0 ? " A curve that is unlike the rest of its group is dashed." : "") +
      (curves.length < summary.data.curves ? ` A spread of ${curves.length} curves is shown.` : "") +
      leftOut(means),
  );
  const picked = names.length > 0 ? section.picker("Colour by", names) : () => 0;
  const groups = () =>
    names.length > 0 ? means.functions.filter((own) => own.term === names[picked()]) : [{ ...grand, level: "mean" }];
  const colours = () => levelColours(groups().map((own) => own.level));
  const thick = () => groups().map((own, i) => ({ ...line(own.level, xs, own.mean, colours()[i], 3), z: 4 }));
  const logAxis = content.transform === "LOG" ? LOG_AXIS : {};
  const thin = (curve) => {
    const group = names.length > 0 ? groups().findIndex((own) => own.level === levelOf(curve, own.term)) : 0;
    const times = placed(curve.times, content.timeScale);
    const drawn = line("", times, curve.values, colours()[group] ?? "#888", 1, curves.length > 60 ? 0.25 : 0.45);
    if (unusual.has(curve.id)) drawn.lineStyle = { width: 2, type: "dashed" };
    return { ...drawn, showSymbol: times.length === 1 };
  };
  const intervals = () =>
    groups().map((own, i) => ribbon("", xs, own.lower, own.upper, colours()[i], 0.22));
  const subject = () => (names.length > 0 ? " by " + names[picked()] : "");
  section.show(
    380,
    () => chart("Curves" + subject(), timeAxis(), captions.value, [...curves.map(thin), ...thick()], logAxis),
    () =>
      chart(
        `Means${subject()}, with ${level()} pointwise intervals`,
        timeAxis(),
        captions.value,
        [...intervals(), ...thick()],
        logAxis,
      ),
  );
}

function groupMapSection() {
  const { functions } = content.means;
  const section = new Section("The groups' maps", "Each group's own map, in the data's units." + leftOut(content.means));
  const picked = section.picker("Show", functions.map(levelName));
  const own = () => functions[picked()];
  const colours = () => unsigned(functions.filter((each) => each.term === own().term).flatMap((each) => each.mean));
  section.show(
    height,
    mapOf(
      () => levelName(own()),
      () => ({ values: own().mean, name: captions.value, colours: colours() }),
    ),
  );
}

/** Some contrasts as rows of colour against time. They are pale where the band holds zero. */
function pairMap(title, functions, name, unitName, width) {
  const cells = edges(xs);
  const data = functions.flatMap((own, row) => {
    const marked = new Set(own.marked);
    return xs.map((x, i) => [x, row, own.mean[i], marked.has(i) ? 1 : 0.2]);
  });
  const renderItem = (item, api) => {
    const [time, row, , opacity] = data[item.dataIndex];
    const [left, right] = cells.get(time).map((edge) => Math.round(api.coord([edge, row])[0]));
    const tall = api.size([0, 1])[1];
    const shape = { x: left, y: api.coord([time, row])[1] - tall / 2, width: right - left, height: tall - 1 };
    const cell = { type: "rect", shape, style: { fill: api.visual("color"), opacity } };
    const rule = { type: "rect", shape: { ...shape, y: shape.y + tall / 2 - 1, height: 1 }, style: { fill: "#222" } };
    return { type: "group", children: opacity === 1 ? [cell, rule] : [cell] };
  };
  const labels = Math.min(170, width / 4);
  return {
    title: heading(title),
    grid: { left: labels + 10, right: COLOUR_BAR_WIDTH + 14, top: MAP_TOP, bottom: MARGINS.bottom },
    xAxis: spanning("x", captions.x, content.timeScale, extent([...cells.values()].flat())),
    yAxis: {
      type: "category",
      inverse: true,
      data: functions.map(name),
      axisTick: { show: false },
      axisLine: { onZero: false },
      axisLabel: { fontSize: 10, interval: 0, width: labels, overflow: "truncate" },
    },
    visualMap: colourBar(signed(functions.flatMap((own) => own.mean)), unitName, width - COLOUR_BAR_WIDTH - 6),
    tooltip: tooltip(({ value: [, row, value] }) => `${name(functions[row])}: ${number(value)}`),
    series: [{ type: "custom", data, renderItem, encode: { x: 0, y: 1 }, progressive: 0 }],
  };
}

/** A map of pair against time for each term that has too many contrasts to overlay. */
function pairMapSection(title, { functions }, name) {
  const families = [...new Set(functions.map((own) => own.term))]
    .map((term) => functions.filter((own) => own.term === term))
    .filter((family) => family.length > MOST_OVERLAID);
  if (maps || families.length === 0) return;
  const rows = Math.min(MOST_MAPPED_PAIRS, Math.max(...families.map((family) => family.length)));
  const section = new Section(
    title,
    "Each row is one level less another. It is ruled where its simultaneous band excludes zero, and pale " +
      `elsewhere.${families.some((family) => family.length > rows) ? ` The first ${rows} are shown.` : ""}`,
  );
  const picked = section.picker(
    "Term",
    families.map(([own]) => own.term),
  );
  section.show(Math.max(260, MAP_TOP + MARGINS.bottom + PAIR_HEIGHT * rows), (width) => {
    const family = families[picked()].slice(0, rows);
    return pairMap(`${title} of ${family[0].term}`, family, name, unitOfTerm(family[0]), width);
  });
}

function windowSection() {
  const { rows } = content.window;
  const [from, to] = [rows[0].from, rows[0].to].map((time) => timeText(time, content.timeScale));
  const logs = content.transform === "LOG";
  const section = new Section(
    "Averages over the window",
    `The average of each effect and contrast from ${from} to ${to}.${scaleNote("They are")} If you chose that ` +
      "stretch beforehand, these need no allowance for a search along the curve.",
  );
  foldedTable(
    section.element,
    "All the averages",
    content.window,
    ["Of", "Average", level() + " interval", "α", ...(logs ? ["As a ratio"] : [])],
    (row) => [
      comparisonName(row),
      number(row.mean),
      intervalText(row),
      row.term === "mean" ? "" : number(row.alpha, 2),
      ...(logs ? [row.term === "mean" ? "" : number(row.ratio)] : []),
    ],
  );
}

function groupFeatureSection() {
  const { features, feature_contrasts: differences } = content;
  const keys = [...new Set(features.rows.map((row) => row.feature.toUpperCase()))];
  const wording = featureWording(content.timeScale);
  const section = new Section(
    "Features",
    "A feature of each group's own curve, with its interval. The table says which differences are clear.",
  );
  const picked = section.picker(
    "Feature",
    keys.map((key) => wording[key].title),
  );
  const grouped = features.rows.filter((row) => row.level);
  const owners = [...new Set((grouped.length > 0 ? grouped : features.rows).map((row) => row.term))];
  const owner = section.picker("Of", owners);
  section.show(340, () => {
    const rows = features.rows.filter(
      (row) => row.term === owners[owner()] && row.feature.toUpperCase() === keys[picked()],
    );
    const { title, unit: yName, isTime } = wording[keys[picked()]];
    const column = (name) => rows.map((row) => row[name]);
    const estimates = { mean: column("mean"), lower: column("lower"), upper: column("upper") };
    const names = rows.map((row) => row.level || "grand mean");
    const yScale = isTime ? content.timeScale : "NUMBER";
    return intervalChart(title, { names, xName: owners[owner()], yName, yScale }, estimates);
  });
  foldedTable(
    section.element,
    "Differences in the features",
    differences,
    ["Contrast", "Feature", "Difference", level() + " interval", "α"],
    (row) => [
      comparisonName(row),
      wording[row.feature.toUpperCase()].title,
      number(row.mean),
      intervalText(row),
      number(row.alpha, 2),
    ],
  );
}
