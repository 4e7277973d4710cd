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
