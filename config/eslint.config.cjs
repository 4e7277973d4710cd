// The report's scripts. .ci/lint-scripts runs this.
"use strict";

const fs = require("node:fs");
const js = require("@eslint/js");
const eslintScope = require("eslint-scope");
const espree = require("espree");
const globals = require("globals");

const FOLDER = "src/main/web/";
const ecmaVersion = 2022;

// Every report loads these and then one model's script, all into one global scope.
const COMMON = ["page.js", "charts.js", "images.js", "samplers.js"];
// These share one report, and each sees the other's names.
const PAIRED = ["anova.js", "comparisons.js"];
const ALL = fs.readdirSync(FOLDER).filter((file) => file.endsWith(".js"));

function globalScope(file) {
  const tree = espree.parse(fs.readFileSync(FOLDER + file, "utf8"), { ecmaVersion, range: true });
  return eslintScope.analyze(tree, { ecmaVersion }).globalScope;
}
const declared = (file) => globalScope(file).variables.map((variable) => variable.name);
const borrowed = (file) => globalScope(file).through.map((reference) => reference.identifier.name);

// A script sees the names of the common ones. Such a name is in use if any script borrows it.
function settings(file) {
  const others = (files) => files.filter((other) => other !== file);
  const partners = PAIRED.includes(file) ? others(PAIRED) : [];
  const seen = ["echarts", ...[...others(COMMON), ...partners].flatMap(declared)];
  const wanted = (COMMON.includes(file) ? others(ALL) : partners).flatMap(borrowed);
  const lent = declared(file).filter((name) => wanted.includes(name));
  return {
    files: [FOLDER + file],
    languageOptions: {
      ecmaVersion,
      sourceType: "script",
      globals: { ...globals.browser, ...Object.fromEntries(seen.map((name) => [name, "readonly"])) },
    },
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-unused-vars": ["error", { varsIgnorePattern: `^(${lent.join("|")})$` }],
      "no-var": "error",
      "prefer-const": "error",
      strict: ["error", "global"],
    },
  };
}

module.exports = ALL.map(settings);
