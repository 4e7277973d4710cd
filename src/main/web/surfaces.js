"use strict";

const { examples, nodes, templates, bic, confusion } = content;
const task = summary?.settings.task;
const PER_ROW = 10;

function coloursFor(values) {
  const [least, most] = extent(values);
  return least < 0 && most > 0 ? signed(values) : unsigned(values);
}

function describe() {
  if (!summary) {
    return opening(
      "Predictions for surfaces",
      `A saved fit assigned and restored ${count(content.count, "surface")}.` +
        (content.error === undefined
          ? ""
          : ` It gave ${percent(content.error)} of them a class other than their label.`),
    );
  }
  const { data, settings, measures } = summary;
  const surfaces = count(data.surfaces, "surface");
  const missing = data.missing > 0 ? ` ${count(data.missing, "missing value")} were restored.` : "";
  if (task === "compress") {
    return opening(
      "Compressed surfaces",
      `Each of ${surfaces} was reduced to its values at ${settings.basis} nodes.${missing}`,
      () =>
        `Least squares needs no iteration. The mean squared error is ${number(measures.mse, 3)}, ` +
        `and the mean absolute error ${number(measures.mad, 3)}.`,
    );
  }
  const lead =
    task === "train"
      ? `A mixture was fitted to each of ${count(data.classes, "class", "classes")} of ${surfaces}, with ${count(settings.components, "component")} in all.`
      : `${surfaces} were divided into ${count(settings.components, "cluster")}.`;
  return opening(task === "train" ? "Classes of surfaces" : "Clusters of surfaces", lead + missing, () =>
    summary.converged ? "EM converged." : "EM did not converge. Fit again as the warning below says.",
  );
}

/** Small maps on one colour scale, in rows. */
function gallery(width, columns, side) {
  const fields = templates.map((template) => field(nodes.x, nodes.y, template.values));
  const step = Math.min(side + 14, (width - 90) / columns);
  const size = proportioned(fields[0].spans, step - 14, step - 14);
  const place = (i) => ({ left: (i % columns) * step, top: 56 + Math.floor(i / columns) * (side + 34) });
  const hidden = (k) =>
    fields.map(({ spans }, gridIndex) => ({ gridIndex, show: false, min: spans[k][0], max: spans[k][1] }));
  const name = (own) => `${own.class === "" ? own.cluster : own.class} (${Math.round(100 * own.weight)}%)`;
  return {
    title: [
      heading("Templates"),
      ...templates.map((own, i) => ({
        text: name(own),
        ...place(i),
        top: place(i).top - 21,
        textStyle: { fontSize: 12, fontWeight: "normal", width: step - 14, overflow: "truncate" },
      })),
    ],
    grid: fields.map((_, i) => ({ ...place(i), ...size })),
    xAxis: hidden(0),
    yAxis: hidden(1),
    visualMap: {
      ...colourBar(
        coloursFor(templates.flatMap((own) => own.values)),
        captions.value,
        columns * step,
        indices(fields.length),
      ),
      top: 34,
      itemHeight: 70,
    },
    series: fields.map(({ series }, i) => ({ ...series, xAxisIndex: i, yAxisIndex: i, silent: true })),
  };
}

function templateSection() {
  const columns = Math.min(PER_ROW, templates.length);
  const side = templates.length > 5 ? 90 : 180;
  new Section(
    "Templates",
    `The mean of each ${
      task === "train"
        ? "component, with its class and its share of that class"
        : "cluster, with its share of the surfaces"
    }.` + (templates.length < summary.settings.components ? ` The first ${templates.length} are shown.` : ""),
  ).show(60 + Math.ceil(templates.length / columns) * (side + 34), (width) => gallery(width, columns, side));
}

function exampleSection() {
  const gaps = examples.some((own) => own.observed.some(Number.isNaN));
  const section = new Section("Surfaces", "A spread of the surfaces." + (gaps ? " Grey is unobserved." : ""));
  const picked = section.picker(
    "Surface",
    examples.map((own) => own.name + (own.best ? ` (assigned to ${own.best})` : "")),
  );
  const panel = (title, part, where) => (width, height) => {
    const own = examples[picked()];
    const { x, y } = where ?? own;
    const colours = coloursFor([...own.restored, ...(own.coefficients ?? [])]);
    return map(
      `${title}: ${own.name}`,
      { xs: x, ys: y, values: own[part], colours, name: captions.value },
      width,
      height,
    );
  };
  section.show(
    380,
    panel("Observed", "observed"),
    ...(gaps ? [panel("Restored", "restored")] : []),
    ...(task === "compress" ? [panel("Coefficients", "coefficients", nodes)] : []),
  );
}

function bicSection() {
  const classes = [...new Set(bic.classes)];
  const section = new Section("Number of components", "The number with the least information criterion was chosen.");
  const picked = classes.length > 1 ? section.picker("Class", classes) : () => 0;
  section.show(320, () => {
    const [sizes, values] = [bic.components, bic.values].map((all) =>
      all.filter((_, i) => bic.classes[i] === classes[picked()]),
    );
    const best = values.indexOf(Math.min(...values));
    return chart("Criterion", axis("x", "components", "NUMBER", { minInterval: 1 }), "criterion", [
      { ...line("", sizes, values, BLUE), showSymbol: true },
      { ...dots("chosen", [sizes[best]], [values[best]], ORANGE), symbolSize: 11, z: 5 },
    ]);
  });
}

function confusionSection() {
  const { labels, classes, counts } = confusion;
  const totals = labels.map((_, i) =>
    counts.slice(i * classes.length, (i + 1) * classes.length).reduce((a, b) => a + b),
  );
  new Section("Confusion matrix", "Numbers count surfaces, and colours show their share of the row.").show(
    560,
    (width, height) =>
      matrix(
        "Labels against predicted classes",
        {
          rows: labels,
          columns: classes,
          values: counts.map((value, i) => value / totals[Math.floor(i / classes.length)]),
          colours: { min: 0, max: 1, colours: ["#ffffff", "#56b4e9"] },
          name: "share",
          axes: { x: "predicted class", y: "label" },
          label: (i) => String(counts[i]),
        },
        width,
        height,
      ),
  );
}

describe();
if (confusion) confusionSection();
if (templates) templateSection();
exampleSection();
if (bic?.values.length > 0) bicSection();
closing();
