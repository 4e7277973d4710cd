"use strict";

const { maps, points, terms, effects, slopes, randomLevels, contrasts, variability, dominance } = content;
const xs = maps ? points.filter((_, i) => i % 2 === 0) : placed(points, content.timeScale);
const ys = points.filter((_, i) => i % 2 === 1);
const BANDS = [
  ["simultaneous", "band_lower", "band_upper"],
  ["pointwise", "lower", "upper"],
];
const height = maps ? 400 : 340;
const unit = onScale(captions.value);
const response = maps ? "map" : "curve";
const timeAxis = () => spanning("x", captions.x, content.timeScale, extent(xs));
const mapOf = (title, more) => (width) => map(title(), { xs, ys, ...more() }, width, height);
const leftOut = ({ functions, total }) =>
  functions.length < total ? ` There is room for ${functions.length} of ${total}, and the CSV files have all.` : "";
const excluding = (own, value) =>
  indices(xs.length).filter((i) => own.band_lower[i] > value || own.band_upper[i] < value);
const marksNote = (value) => `${maps ? "Dots" : "Orange marks"} show where the simultaneous band excludes ${value}.`;

/** A curve with both bands, marked where the simultaneous one excludes a value. */
function banded(title, yName, own, value) {
  const marked = excluding(own, value).map((i) => xs[i]);
  const marks = {
    ...dots(
      "excludes " + value,
      marked,
      marked.map(() => value),
      ORANGE,
    ),
    symbol: "rect",
    symbolSize: 5,
    z: 5,
  };
  return chart(title, timeAxis(), yName, [...estimate(xs, own), rule(xs, value), marks]);
}

function overlay(title, yName, functions, name, column = "mean", yOptions = {}) {
  const style = (i) => ({ width: 2, type: i < COLOURS.length ? "solid" : "dashed" });
  return chart(
    title,
    timeAxis(),
    yName,
    functions.map((own, i) => ({
      ...line(name(own), xs, own[column], COLOURS[i % COLOURS.length]),
      lineStyle: style(i),
    })),
    yOptions,
  );
}

/** An alpha from some draws. The least that they can give is only a bound. */
function alphaText({ term, alpha }) {
  const { draws } = terms.find((each) => each.term === term);
  return number(alpha, 2) + (alpha * (draws + 1) < 1.5 ? " or less" : "");
}

function termSection() {
  const section = new Section(
    "Terms",
    "A term's least α is the smallest α at which a band of level 1 − α, which holds all its levels' effects at " +
      "once, excludes zero somewhere. Read it much as a p-value: " +
      `below ${number(1 - summary.settings.level, 3)}, the term clearly has an effect.`,
  );
  const kinds = { factor: "fixed", slope: "slope", random: "random" };
  table(
    section.element,
    ["Term", "Kind", "Levels", "Least α"],
    terms.map((each) => [each.term, kinds[each.kind], each.levels.toLocaleString("en"), alphaText(each)]),
  );
}

function pairTable(parent) {
  const { contrastAlphas, pairCount } = content;
  const details = Object.assign(add(parent, "details"), { open: pairCount <= 15 });
  add(details, "summary", "The least α of each contrast");
  add(
    details,
    "p",
    "Each is for that contrast's own band, and makes no allowance for the number of contrasts." +
      leftOut({ functions: contrastAlphas, total: pairCount }),
    "note",
  );
  table(
    details,
    ["Term", "Contrast", "Least α"],
    contrastAlphas.map((each) => [each.term, `${each.level} − ${each.other}`, alphaText(each)]),
  );
}

/** A section on functions that are compared with zero. With short names, a term's curves are also drawn together. */
function signedSection(title, note, shown, { name, shortName, unitOf = () => unit }) {
  const { functions } = shown;
  const section = new Section(title, `${note}${scaleNote("They are")}${leftOut(shown)} ${marksNote("zero")}`);
  const picked = section.picker("Show", functions.map(name));
  const own = () => functions[picked()];
  const siblings = () => functions.filter((each) => each.term === own().term);
  if (maps) {
    const band = section.picker(
      "Band",
      BANDS.map(([kind]) => kind),
    );
    section.show(
      height,
      mapOf(
        () => name(own()),
        () => ({
          values: own().mean,
          name: unitOf(own()),
          marked: excluding(own(), 0),
          colours: signed(siblings().flatMap((each) => each.mean)),
        }),
      ),
      mapOf(
        () => `${level()} ${BANDS[band()][0]} band: half its width`,
        () => {
          const [, low, high] = BANDS[band()];
          const values = own()[high].map((value, i) => (value - own()[low][i]) / 2);
          return { values, colours: unsigned(values), name: unitOf(own()) };
        },
      ),
    );
  } else {
    section.show(
      height,
      () => banded(name(own()), unitOf(own()), own(), 0),
      ...(shortName ? [() => overlay(`All ${title.toLowerCase()} of ${own().term}`, unit, siblings(), shortName)] : []),
    );
  }
  return section;
}

const levelName = (own) => `${own.term}: ${own.level}`;

/** The posterior means of some levels of each random term: thin lines together, or one map at a time. */
function randomSection() {
  const { functions } = randomLevels;
  const drawn = terms.filter(({ term }) => functions.some((each) => each.term === term));
  const levelsOf = (term) => functions.filter((each) => each.term === term);
  const thinned = drawn
    .filter(({ term, levels }) => levelsOf(term).length < levels)
    .map(({ term, levels }) => ` Of the ${count(levels, "level")} of ${term}, ${levelsOf(term).length} are shown.`);
  const section = new Section(
    "Random terms",
    "The posterior mean of each level's own effect. These are shrunk towards zero, so they spread less than the " +
      `term's SD under Variability.${scaleNote("They are")}${thinned.join("")} ` +
      "The file effects.csv has every level's band.",
  );
  if (maps) {
    const picked = section.picker("Show", functions.map(levelName));
    const own = () => functions[picked()];
    const colours = () => signed(levelsOf(own().term).flatMap((each) => each.mean));
    section.show(
      height,
      mapOf(
        () => levelName(own()),
        () => ({ values: own().mean, name: unit, colours: colours() }),
      ),
    );
    return;
  }
  const spaghetti = (term) =>
    chart("Levels of " + term, timeAxis(), unit, [
      ...levelsOf(term).map((each) => line("", xs, each.mean, BLUE, 1, 0.5)),
      rule(xs, 0),
    ]);
  section.show(height, ...drawn.map((each) => () => spaghetti(each.term)));
}

opening(
  "Functional analysis of variance",
  `${count(summary.data.curves, response)} of ${captions.value} were split into a grand mean, ` +
    (terms.length > 0 ? `the effects of ${summary.settings.model}, ` : "") +
    `and an error. Each is a smooth function of ${maps ? captions.x + " and " + captions.y : captions.x}.` +
    (scale ? ` The model was fitted on the ${scale}, and only the grand mean is shown in the data's units.` : "") +
    (content.transform === "LOG" ? " On that scale, an effect of 0.1 is a rise of about 10%." : ""),
);

if (terms.length > 0) termSection();
if (effects.total > 0) {
  signedSection("Effects", "How each level differs from the grand mean.", effects, {
    name: levelName,
    shortName: (own) => own.level,
  });
}
if (contrasts.total > 0) {
  const section = signedSection("Contrasts", "One level's effect less another's.", contrasts, {
    name: (own) => `${levelName(own)} − ${own.other}`,
    shortName: (own) => `${own.level} − ${own.other}`,
  });
  pairTable(section.element);
}
if (slopes.total > 0) {
  signedSection("Slopes", `The changes in ${captions.value} for one more unit of a covariate.`, slopes, {
    name: (own) => "Slope on " + own.level,
    unitOf: (own) => `${unit} per unit of ${own.level}`,
  });
}
if (randomLevels.total > 0) randomSection();

const isRatio = (own) => own.term.endsWith("/error");
const sds = variability.functions.filter((own) => !isRatio(own));
const sdName = (own) => (isRatio(own) ? "Ratio of SDs, " + own.term : "SD of " + own.term);
const spreadSection = new Section(
  "Variability",
  "A term's finite-population SD is the spread of its own levels' effects." +
    (slopes.total > 0 ? " A slope's is the spread that its covariate causes." : "") +
    scaleNote("SDs are") +
    " A ratio above 1 means that the term matters more than the error there. For a ratio: " +
    marksNote(1).toLowerCase(),
);
const spread = spreadSection.picker(
  "Show",
  variability.functions.map(sdName),
  Math.max(0, variability.functions.findIndex(isRatio)),
);
const spreadOf = () => variability.functions[spread()];
const spreadUnit = () => (isRatio(spreadOf()) ? "ratio" : unit);
if (maps) {
  spreadSection.show(
    height,
    mapOf(
      () => sdName(spreadOf()),
      () => ({
        values: spreadOf().mean,
        name: spreadUnit(),
        colours: unsigned([0, ...spreadOf().mean]),
        marked: isRatio(spreadOf()) ? excluding(spreadOf(), 1) : [],
      }),
    ),
  );
} else {
  spreadSection.show(
    height,
    () =>
      isRatio(spreadOf())
        ? banded(sdName(spreadOf()), "ratio", spreadOf(), 1)
        : chart(sdName(spreadOf()), timeAxis(), spreadUnit(), estimate(xs, spreadOf()), { scale: false }),
    () => overlay("All SDs", unit, sds, (own) => own.term, "mean", { scale: false }),
  );
}

const [grand] = content.mean.functions;
const grandTitle = "Grand mean" + (scale ? ", in the data's units" : "");
const grandFigure = maps
  ? mapOf(
      () => grandTitle,
      () => ({ values: grand.mean, name: captions.value, colours: unsigned(grand.mean) }),
    )
  : () => chart(grandTitle, timeAxis(), captions.value, estimate(xs, grand));
const grandNote = {
  NONE: "",
  LOG: " The grand mean is a geometric mean.",
  SQRT: " The grand mean is the square of the mean of the roots.",
}[content.transform];

function dominanceSection() {
  const section = new Section(
    "Dominance and the grand mean",
    "The probability that one term's SD exceeds another's." + leftOut(dominance) + grandNote,
  );
  const pairName = (own) => `${own.term} > ${own.other}`;
  const pair = section.picker("Pair", dominance.functions.map(pairName));
  const own = () => dominance.functions[pair()];
  const title = () => `P(${pairName(own())})`;
  const chances = { min: 0, max: 1 };
  section.show(
    height,
    maps
      ? mapOf(title, () => ({
          values: own().probability,
          name: "probability",
          colours: { ...chances, colours: DIVERGING },
        }))
      : () => overlay(title(), "probability", [own()], () => "", "probability", chances),
    grandFigure,
  );
}

if (dominance.total > 0) dominanceSection();
else new Section("Grand mean", `What all the ${response}s share.${grandNote}`).show(height, grandFigure);

outlierSection(maps ? ["Map", captions.x, captions.y] : ["Curve", captions.x], (each) =>
  maps ? [each.id, number(each.x, 6), number(each.y, 6)] : [each.id, timeText(each.time, content.timeScale)],
);
if (content.checks) {
  checksSections({ from: `the effects and the rest of its ${response}`, along: maps ? captions.x : "time" });
}
closing();
