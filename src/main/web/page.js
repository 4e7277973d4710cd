// The report's content, and its text and controls. Users' text only ever becomes text nodes, or is drawn on a canvas.
"use strict";

const content = JSON.parse(document.getElementById("content").textContent, (key, value) => {
  if (typeof value?.bits === "string") {
    const bytes = atob(value.bits);
    return Array.from({ length: 8 * bytes.length }, (_, i) => i).filter((i) => (bytes.charCodeAt(i >> 3) >> i % 8) & 1);
  }
  if (!value || typeof value.codes !== "string") return value;
  const bytes = atob(value.codes);
  return Array.from({ length: bytes.length / 2 }, (_, i) => {
    const code = 256 * bytes.charCodeAt(2 * i) + bytes.charCodeAt(2 * i + 1);
    return code === 0xffff ? NaN : value.least + value.step * code;
  });
});
const { summary, captions } = content;
const main = document.querySelector("main");
const DAY = 86400000;

function add(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

const number = (value, digits = 4) => (Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : "–");
const count = (value, one, many = one + "s") => `${value.toLocaleString("en")} ${value === 1 ? one : many}`;
const percent = (share) => number(100 * share, 3) + "%";
const level = () => percent(summary.settings.level);
const indices = (length) => Array.from({ length }, (_, i) => i);
const rhatText = (rhat, round = Math.floor) => (rhat === null ? "–" : (round(1000 * rhat) / 1000).toFixed(3));
const essText = (ess) => (ess === null ? "–" : String(Math.floor(ess)));

/** Whether times are dates of the ordinary calendar, which is the only one that the charts know. */
const isDated = (timeScale) => timeScale === "DATE" || timeScale === "DATE_TIME";

function timeText(time, timeScale) {
  if (timeScale === "NUMBER") return number(time, 6);
  const length = isDated(timeScale) ? Infinity : timeScale.endsWith("360") ? 360 : 365;
  const years = isDated(timeScale) ? 0 : Math.floor(time / length);
  const rest = years === 0 ? time : time - years * length;
  const [date, clock] = new Date(rest * DAY).toISOString().split("T");
  const parts = date.split("-").map(Number);
  if (length === 360) parts.splice(1, 2, Math.floor(rest / 30) + 1, Math.floor(rest % 30) + 1);
  parts[0] += years;
  const text = parts.map((part, i) => String(part).padStart(i === 0 ? 4 : 2, "0")).join("-");
  return timeScale.includes("TIME") ? `${text} ${clock.slice(0, 5)}` : text;
}

/** The least and greatest finite values. */
function extent(values) {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  return [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))];
}

function table(parent, header, rows) {
  const element = add(parent, "table");
  [header, ...rows].forEach((cells, i) => {
    const row = add(element, "tr");
    cells.forEach((cell) => add(row, i === 0 ? "th" : "td", cell));
  });
}

/** The title, what was fitted in one paragraph or several, whether it converged, and the warnings. */
function opening(title, lead, verdict = samplerVerdict) {
  document.title = title + " – Curvewise";
  add(main, "h1", title);
  [lead].flat().forEach((paragraph) => add(main, "p", paragraph));
  if (!summary) return;
  add(main, "p", verdict(), summary.converged ? "verdict" : "verdict bad");
  summary.warnings.forEach((warning) => add(main, "p", "Warning: " + warning + ".", "verdict bad"));
}

function closing() {
  if (content.traces) convergenceSection();
  if (!summary) return;
  add(main, "h2", "Details");
  if (summary.parameters.length > 0) {
    const details = Object.assign(add(main, "details"), { open: summary.parameters.length <= 24 });
    add(details, "summary", "Parameters");
    const rows = summary.parameters.map(([name, mean, lower, upper, rhat, ess]) => [
      name,
      number(mean),
      `${number(lower)} to ${number(upper)}`,
      rhatText(rhat),
      essText(ess),
    ]);
    table(details, ["Name", "Mean", level() + " interval", "R-hat", "ESS"], rows);
  }
  const settings = add(main, "details");
  add(settings, "summary", "Settings");
  const shown = (value) => (typeof value === "number" ? number(value, 6) : String(value));
  table(
    settings,
    ["Name", "Value"],
    Object.entries(summary.settings).map(([name, value]) => [name, shown(value)]),
  );
  add(main, "p", `Curvewise ${summary.version}, seed ${summary.seed}. The CSV files hold the full results.`, "note");
}

/** A heading with a note, controls and figures. Once shown, it is drawn again whenever a control changes. */
class Section {
  constructor(title, note) {
    this.element = add(main, "section");
    add(this.element, "h2", title);
    add(this.element, "p", note, "note");
    this.controls = add(this.element, "div", "", "controls");
    this.figures = add(this.element, "div", "", "figures");
  }

  /** A list to choose from. Returns a function that gives the position chosen. */
  picker(label, names, first = 0) {
    const select = add(add(this.controls, "label", label), "select");
    names.forEach((name) => add(select, "option", name));
    select.selectedIndex = first;
    select.addEventListener("change", () => this.draw());
    return () => select.selectedIndex;
  }

  slider(label, names) {
    const parent = add(this.controls, "label", label);
    const input = Object.assign(add(parent, "input"), { type: "range", max: names.length - 1 });
    const output = add(parent, "output");
    input.value = Math.floor(names.length / 2);
    input.addEventListener("input", () => this.draw());
    return () => {
      output.textContent = names[input.value];
      return Number(input.value);
    };
  }

  /** Shows a figure for each function, which gives a chart's options from its width and height. */
  show(height, ...makers) {
    const charts = makers
      .map(() => add(this.figures, "figure"))
      .map((figure) => {
        const area = add(figure, "div");
        area.style.height = height + "px";
        area.setAttribute("role", "img");
        const chart = echarts.init(area);
        add(figure, "button", "Save image").addEventListener("click", () => save(chart));
        return chart;
      });
    this.draw = () =>
      charts.forEach((chart, i) => {
        chart.resize();
        const options = makers[i](chart.getWidth(), height);
        chart.getDom().setAttribute("aria-label", [options.title].flat()[0].text);
        render(chart, options, height);
      });
    this.draw();
    addEventListener("resize", this.draw);
  }
}

function save(chart) {
  Object.assign(document.createElement("a"), {
    download:
      chart
        .getDom()
        .getAttribute("aria-label")
        .replace(/[^\p{L}\p{N}]+/gu, "-")
        .slice(0, 80) + ".png",
    href: chart.getDataURL({ pixelRatio: 3, backgroundColor: "#fff" }),
  }).click();
}
