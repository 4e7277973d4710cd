"use strict";

const { groups } = content;
const { data } = summary;

opening(
  "Fits by group",
  `${summary.method} was fitted to each of ${count(data.groups, "group")} of ${summary.settings.by}.`,
  () =>
    summary.converged
      ? "Every group converged."
      : `${data.converged} converged, ${data.not_converged} did not, and ${data.failed} failed. ` +
        "The list says why, and what to change. The others' results stand.",
);

if (content.alphas.total > 0) {
  const { rows, total } = content.alphas;
  const { element } = new Section(
    "Terms",
    "Each group's least α, from the smallest up. Among many groups some are small by chance. Under Holm's α, any " +
      "false finding among a term's groups has that chance; under the last, it is the expected share of false ones." +
      (rows.length < total ? ` The first ${rows.length} are shown, and terms.csv has all.` : ""),
  );
  const details = Object.assign(add(element, "details"), { open: total <= 40 });
  add(details, "summary", "The alphas");
  table(
    details,
    ["Group", "Term", "α", "Holm's α", "False discovery rate"],
    rows.map((row) => [row.group, row.term, ...[row.alpha, row.holm_alpha, row.fdr_alpha].map((own) => number(own, 2))]),
  );
}

const section = new Section(
  "Groups",
  "Failures come first, and then groups from the largest R-hat down." +
    (groups.length < data.groups ? ` The first ${groups.length} are shown, and groups.csv has all.` : ""),
);
if (groups.some((group) => group.rhat !== null)) {
  section.show(320, () => diagnosticsChart("The worst quantity of each group", groups));
}
table(
  main,
  ["Group", "Status", "R-hat", "ESS", "Message"],
  groups.map((group) => [
    group.name,
    group.status.replace("_", " "),
    rhatText(group.rhat),
    essText(group.ess),
    group.message,
  ]),
);

closing();
