// paper.js's side of benches/simplify.rs. Reads a polyline from each line, and prints the least
// seconds for simplifying all of them, then the cubics of each.
"use strict";
const fs = require("node:fs");
const paper = require("paper");

const ROUNDS = 10;
// paper.js compares its tolerance with squared distances.
const tolerance = Number(process.argv[2]) ** 2;

/** @param {string} line */
function points(line) {
  const numbers = line.trim().split(" ").map(Number);
  return numbers.flatMap((x, i) => (i % 2 ? [] : [[x, numbers[i + 1]]]));
}

paper.setup(new paper.Size(1, 1));
const polylines = fs.readFileSync(0, "utf8").split("\n").map(points);
let least = Infinity;
/** @type {paper.Path[]} */
let paths = [];
for (let round = 0; round < ROUNDS; round++) {
  paths = polylines.map((segments) => new paper.Path({ segments, insert: false }));
  const start = process.hrtime.bigint();
  paths.forEach((path) => path.simplify(tolerance));
  least = Math.min(least, Number(process.hrtime.bigint() - start) / 1e9);
}
console.log(least);
for (const path of paths) {
  console.log(path.curves.flatMap((curve) => curve.values).join(" "));
}
