"use strict";

const { maps, points = [], raster, stretches, observed, masked = [] } = content;
const { terms, effects, slopes, randomLevels, contrasts, variability, dominance } = content;
const xs = maps ? points.filter((_, i) => i % 2 === 0) : placed(points, content.timeScale);
const ys = points.filter((_, i) => i % 2 === 1);
const images = raster && new MapImages(raster, summary.settings.domain === "globe");
/** The kinds of band, and the prefixes of their columns. */
const BANDS = [
  ["simultaneous", "band_"],
  ["pointwise", ""],
];
const height = maps ? 400 : 340;
const unit = onScale(captions.value);
const response = maps ? "map" : "curve";
const timeAxis = () => spanning("x", captions.x, content.timeScale, extent(xs));
let showsMask = () => false;
const mapOf = (title, more) => (width) =>
  images ? images.map(title(), masking(more()), width, height) : map(title(), { xs, ys, ...more() }, width, height);
const halfWidths = (own, prefix) =>
  own[prefix + "half_width"] ?? own[prefix + "upper"].map((value, i) => (value - own[prefix + "lower"][i]) / 2);
const halfWidthTitle = (kind) => `${level()} ${kind} band: half its width`;
const leftOut = ({ functions, total }) =>
  functions.length < total ? ` There is room for ${functions.length} of ${total}, and the CSV files have all.` : "";
const marksNote = (value) => `${maps ? "Dots" : "Orange marks"} show where the simultaneous band excludes ${value}.`;

/** A map's values and marks, without those under the mask if it is shown. */
function masking(shown) {
  if (!showsMask()) return shown;
  const values = [...shown.values];
  masked.forEach((cell) => (values[cell] = NaN));
  return { ...shown, values, marked: shown.marked?.filter((cell) => Number.isFinite(values[cell])) };
}

function maskSection() {
  const section = new Section(
    "Places without data",
    "At some points no map has a value, as under a land mask. The results there are predicted from the other points.",
  );
  const picked = section.picker("In every figure, show", ["grey", "the predictions"]);
  showsMask = () => picked() === 0;
  // Every section draws itself again on this event.
  section.draw = () => dispatchEvent(new Event("resize"));
}

/** A curve with both bands, marked where the simultaneous one excludes a value. */
function banded(title, yName, own, value) {
  const marked = own.marked.map((i) => xs[i]);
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
  const colours = levelColours(functions.map(name));
  const lines = functions.map((own, i) => line(name(own), xs, own[column], colours[i]));
  return chart(title, timeAxis(), yName, lines, yOptions);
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

/** The covariate of a term such as a:slope(x), whose levels each have a slope. */
const SLOPE_BY_LEVEL = /:slope\((.+)\)$/;
const covariateOf = ({ term }) => SLOPE_BY_LEVEL.exec(term)?.[1];
const unitOfTerm = (own) => (covariateOf(own) ? `${unit} per unit of ${covariateOf(own)}` : unit);

const isInteraction = ({ term }) => term.replace(SLOPE_BY_LEVEL, "").includes(":");
/** Whether a contrast compares what an interaction leaves of two cells, and not the cells, as one with a control does. */
const isRemainder = (own) => isInteraction(own) && !content.ofCells.includes(own.term) && !/^[\d.e-]+\*/.test(own.level);
const INTERACTION_NOTE =
  " An interaction's effect is what is left of a cell's mean after the grand mean and the model's lower terms. " +
  "So its pairs compare those remainders, and not the cells: two cells can be far apart while their interaction " +
  "effects are equal.";

function pairTable(parent) {
  const { contrastAlphas, pairCount } = content;
  const details = Object.assign(add(parent, "details"), { open: pairCount <= 15 });
  add(details, "summary", "The least α of each contrast");
  add(
    details,
    "p",
    "The first is for that contrast's own band. The second allows for all the term's contrasts." +
      (contrastAlphas.some(isRemainder) ? " An interaction's rows do not test whether two cells differ." : "") +
      leftOut({ functions: contrastAlphas, total: pairCount }),
    "note",
  );
  table(
    details,
    ["Term", "Contrast", "Least α", "Among the term's"],
    contrastAlphas.map((each) => [
      each.term,
      isRemainder(each)
        ? `interaction effect of ${each.level} − that of ${each.other}`
        : `${each.level} − ${each.other}`,
      alphaText(each),
      alphaText({ ...each, alpha: each.family_alpha }),
    ]),
  );
}

/** A section on functions that are compared with zero. With short names, a term's curves are also drawn together. */
function signedSection(title, note, shown, { name, shortName, unitOf = unitOfTerm, most = Infinity }) {
  const { functions } = shown;
  const section = new Section(title, `${note}${scaleNote("They are")}${leftOut(shown)} ${marksNote("zero")}`);
  const picked = section.picker("Show", functions.map(name));
  const own = () => functions[picked()];
  const siblings = () => functions.filter((each) => each.term === own().term);
  const isBeside = (each) => each.within === own().within && each.level === own().level;
  const overlaid = () => (siblings().length <= most ? siblings() : siblings().filter(isBeside));
  const overlayTitle = () =>
    siblings().length <= most
      ? `All ${title.toLowerCase()} of ${own().term}`
      : `${title} of ${own().term}${withinName(own())} that start with ${own().level}`;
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
          marked: own().marked,
          colours: signed(siblings().flatMap((each) => each.mean)),
        }),
      ),
      mapOf(
        () => halfWidthTitle(BANDS[band()][0]),
        () => {
          const values = halfWidths(own(), BANDS[band()][1]);
          return { values, colours: unsigned(values), name: unitOf(own()) };
        },
      ),
    );
  } else {
    section.show(
      height,
      () => banded(name(own()), unitOf(own()), own(), 0),
      ...(shortName ? [() => overlay(overlayTitle(), unitOf(own()), overlaid(), shortName)] : []),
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
        () => ({ values: own().mean, name: unitOfTerm(own()), colours: colours() }),
      ),
    );
    return;
  }
  const spaghetti = (term) =>
    chart("Levels of " + term, timeAxis(), unitOfTerm({ term }), [
      ...levelsOf(term).map((each) => line("", xs, each.mean, BLUE, 1, 0.5)),
      rule(xs, 0),
    ]);
  section.show(height, ...drawn.map((each) => () => spaghetti(each.term)));
}

function variabilitySection() {
  const isRatio = (own) => own.term.endsWith("/error");
  const sds = variability.functions.filter((own) => !isRatio(own));
  const sdName = (own) => (isRatio(own) ? "Ratio of SDs, " + own.term : "SD of " + own.term);
  const spreadSection = new Section(
    "Variability",
    "A term's finite-population SD is the spread of its own levels' effects." +
      (slopes.total > 0 ? " A slope's is the spread that its covariate causes." : "") +
      scaleNote("SDs are") +
      leftOut(variability) +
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
          marked: isRatio(spreadOf()) ? spreadOf().marked : [],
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

/** What the opening says of Vecchia's approximation, and of how many points are drawn. */
function largeNotes() {
  const size = count(summary.data.points, "point");
  const notes = [];
  if (independent) {
    notes.push(
      `The fit used Vecchia's approximation, which conditions each of the ${size} on at most ` +
        `${count(summary.settings.neighbours, "near one")}. ` +
        "The bands leave out the uncertainty of variances and ranges.",
    );
  }
  if (raster) {
    notes.push(
      `Maps are images of ${raster.across.lows.length} by ${raster.up.lows.length} cells.` +
        (raster.averaged ? " A cell shows the average of its points, and the CSV files have every point." : "") +
        (raster.averaged && !observed ? " A cell counts for a dot if the band excludes the value at any of them." : "") +
        (raster.scattered ? " A cell without a point shows the nearest, or is grey if none is near." : "") +
        (!raster.scattered && images.owners.includes(-1) ? " Cells without a point are grey." : ""),
    );
  }
  if (stretches) {
    notes.push(
      `The ${size} of a curve are drawn in ${count(stretches, "stretch", "stretches")}. Each keeps its highest and ` +
        "lowest values and the outer edges of its bands, and the CSV files have every point.",
    );
  }
  return notes.length > 0 ? [notes.join(" ")] : [];
}

function analysis() {
  const lead =
    `${count(summary.data.curves, response)} of ${captions.value} were split into a grand mean, ` +
    (terms.length > 0 ? `the effects of ${summary.settings.model}, ` : "") +
    `and an error. Each is a smooth function of ${maps ? captions.x + " and " + captions.y : captions.x}.` +
    (scale ? ` The model was fitted on the ${scale}, and only the curves and their means are shown in the data's units.` : "") +
    valuesNote +
    (content.transform === "LOG" ? " On that scale, an effect of 0.1 is a rise of about 10%." : "");
  opening("Functional analysis of variance", [lead, ...largeNotes()]);
  if (contrasts.total + slopes.total > 0) findingSection();
  if (!maps) dataSection();
  if (terms.length > 0) termSection();
  if (masked.length > 0) maskSection();
  if (maps && content.means.total > 0) groupMapSection();
  if (effects.total > 0) {
    const note =
      "How each level differs from the grand mean." +
      (effects.functions.some(isInteraction) ? " An interaction's effect is what the lower terms leave of that." : "");
    signedSection("Effects", note, effects, {
      name: levelName,
      shortName: (own) => own.level,
    });
  }
  if (contrasts.total > 0) {
    const note =
      "One level's effect less another's." + (content.contrastAlphas.some(isRemainder) ? INTERACTION_NOTE : "");
    const shortName = (own) => `${own.level} − ${own.other}`;
    const section = signedSection("Contrasts", note, contrasts, { name: comparisonName, shortName, most: MOST_OVERLAID });
    pairTable(section.element);
    pairMapSection("All contrasts", contrasts, shortName);
  }
  if (content.simple.total > 0) {
    const note = "One level's own " + response + " less another's, within one level of the factors that it interacts with.";
    const shortName = (own) => `${own.within}: ${own.level} − ${own.other}`;
    signedSection("Simple effects", note, content.simple, { name: comparisonName, shortName, most: MOST_OVERLAID });
    pairMapSection("All simple effects", content.simple, shortName);
  }
  if (content.window) windowSection();
  if (content.features) groupFeatureSection();
  if (slopes.total > 0) {
    const note =
      `The changes in ${captions.value} for one more unit of a covariate.` +
      (slopes.functions.some(covariateOf)
        ? " A level's slope is what is left of it after any lower terms, such as the slope that all levels share."
        : "");
    signedSection("Slopes", note, slopes, {
      name: (own) => (covariateOf(own) ? levelName(own) : "Slope on " + own.level),
      unitOf: (own) => `${unit} per unit of ${covariateOf(own) ?? own.level}`,
    });
  }
  if (randomLevels.total > 0) randomSection();
  variabilitySection();
  if (dominance.total > 0) dominanceSection();
  else new Section("Grand mean", `What all the ${response}s share.${grandNote}`).show(height, grandFigure);
}

/** The observed values of a single curve. Those of a stretch are a bar from the lowest to the highest. */
function observedSeries() {
  const ends = { ...dots("observed", xs, observed, "#777"), z: 1 };
  if (!stretches) return [ends];
  const data = xs.flatMap((x, i) => [[x, observed[i]], ...(i % 2 === 1 ? [[x, NaN]] : [])]);
  return [
    { ...line("", [], [], "#777", 1), data, z: 1 },
    { ...ends, symbolSize: 1.5 },
  ];
}

/** The report of a single map or curve: as observed, as filled, and how uncertain that is. */
function filling() {
  const { observations, missing } = summary.data;
  const lead =
    `One ${response} of ${captions.value} has ${count(observations, "value")} and ${count(missing, "gap")}. ` +
    (summary.settings.nugget
      ? `It was split into a mean, which is the ${response} without its noise, and an error, which is white noise.`
      : `It was taken to have no noise, so the mean is the ${response} itself.`) +
    (scale ? ` The model was fitted on the ${scale}, and the ${response} is shown in the data's units.` : "");
  opening(`Filling the gaps of one ${response}`, [lead, ...largeNotes()]);
  const filled = new Section(
    "Observed and filled",
    `The filled ${response} is the posterior mean of the ${response} without its noise, at every point.` +
      (raster ? ` Gaps are grey${raster.averaged ? " where a whole cell has no value" : ""}.` : "") +
      (content.outlierCount > 0 ? " Outliers are drawn as gaps." : ""),
  );
  const uncertain = new Section(
    "Uncertainty",
    `This is the uncertainty of the ${response} without its noise. The intervals in imputed.csv are for the values ` +
      "that are missing, so they include the noise.",
  );
  const name = captions.value;
  if (!maps) {
    // Two unseen dots give both charts the same axis.
    const reach = extent([...observed, ...grand.band_lower, ...grand.band_upper]);
    const corners = { ...dots("", extent(xs), reach), symbolSize: 0 };
    filled.show(
      height,
      () => chart("Observed", timeAxis(), name, [...observedSeries(), corners]),
      () => chart("Filled", timeAxis(), name, [...estimate(xs, grand), corners]),
    );
    uncertain.show(height, () => overlay("Posterior SD", name, [grand], () => "", "sd", { scale: false }));
    return;
  }
  const colours = unsigned([...extent(observed), ...extent(grand.mean)]);
  const shown = (title, more) => mapOf(title, () => ({ name, ...more() }));
  const spread = (values) => ({ values, colours: unsigned([0, ...values]) });
  filled.show(
    height,
    shown(
      () => "Observed",
      () => ({ values: observed, colours }),
    ),
    shown(
      () => "Filled",
      () => ({ values: grand.mean, colours }),
    ),
  );
  const band = uncertain.picker(
    "Band",
    BANDS.map(([kind]) => kind),
    1,
  );
  uncertain.show(
    height,
    shown(
      () => "Posterior SD",
      () => spread(grand.sd),
    ),
    shown(
      () => halfWidthTitle(BANDS[band()][0]),
      () => spread(halfWidths(grand, BANDS[band()][1])),
    ),
  );
}

if (observed) filling();
else analysis();

outlierSection(maps ? ["Map", captions.x, captions.y] : ["Curve", captions.x], (each) =>
  maps ? [each.id, number(each.x, 6), number(each.y, 6)] : [each.id, timeText(each.time, content.timeScale)],
);
if (content.checks) {
  const from = observed ? `the rest of the ${response}` : `the effects and the rest of its ${response}`;
  checksSections({ from, along: maps ? captions.x : "time" });
}
closing();
