// Cuts as rows of the problem: which are worth adding, and which can go again.
// Rounding: a cut is stored exactly, since `polish` leaves its coefficients at most about 2^17 and its side must be below 2^52.
import { measureRow, Problem, rowLength, scaleRow, spendAndTick } from "../problem";
import { dropRow, Tableau } from "../tableau";
import { depth, EXACT_WEIGHT, Inequality, polish } from "./inequality";

const LEAST_DEPTH: f64 = 1e-4;
/** The greatest cosine between two cuts of one round. */
const MOST_PARALLEL: f64 = 0.95;

/** Adds the cut if it is deep, has at most `longest` terms, and differs from the rows from `firstNew` on. */
export function consider(cut: Inequality, firstNew: i32, longest: i32): bool {
  const problem = cut.problem;
  if (!polish(cut)) return false;
  const i = problem.rows;
  const first = problem.start[i];
  if (i === problem.rowCapacity || first + cut.size > problem.entryCapacity || cut.size > longest) return false;
  if (!((abs(cut.side) as f64) < EXACT_WEIGHT && depth(cut) > LEAST_DEPTH)) return false;
  for (let other = firstNew; other < i; other++) if (cosine(cut, other) > MOST_PARALLEL) return false;

  for (let k = 0; k < cut.size; k++) {
    const j = cut.size === problem.columns ? k : cut.support[k];
    problem.column[first + k] = j;
    problem.entry[first + k] = cut.coefficient[j] as f64;
  }
  problem.start[i + 1] = first + cut.size;
  problem.lower[problem.columns + i] = -Infinity;
  problem.upper[problem.columns + i] = cut.side as f64;
  problem.rows++;
  scaleRow(problem, i);
  measureRow(problem, i);
  return true;
}

function cosine(cut: Inequality, i: i32): f64 {
  const problem = cut.problem;
  let product: f64 = 0;
  let rowSquares: f64 = 0;
  for (let k = problem.start[i], end = problem.start[i + 1]; k < end; k++) {
    product += problem.entry[k] * (cut.coefficient[problem.column[k]] as f64);
    rowSquares += problem.entry[k] * problem.entry[k];
  }
  spendAndTick(problem, 5 + 2 * rowLength(problem, i));
  if (product <= 0) return 0;
  let cutSquares: f64 = 0;
  for (let k = 0; k < cut.size; k++) {
    const a = cut.coefficient[cut.support[k]] as f64;
    cutSquares += a * a;
  }
  return product / sqrt(rowSquares * cutSquares);
}

/** Removes the cuts that do not bind in the root's tableau, from it and from the problem. */
export function purge(root: Tableau): void {
  const problem = root.problem;
  const columns = problem.columns;
  for (let r = root.height - 1; r >= 0; r--) if (root.basic[r] >= columns + problem.givenRows) dropRow(root, r);
  let rows = problem.givenRows;
  for (let i = rows; i < problem.rows; i++) {
    let slot = 0;
    while (slot < root.width && root.nonbasic[slot] !== columns + i) slot++;
    spendAndTick(problem, slot);
    if (slot === root.width) continue;
    root.nonbasic[slot] = columns + rows;
    moveRow(problem, i, rows++);
  }
  problem.rows = rows;
}

function moveRow(problem: Problem, from: i32, to: i32): void {
  let at = problem.start[to];
  for (let k = problem.start[from], end = problem.start[from + 1]; k < end; k++, at++) {
    problem.column[at] = problem.column[k];
    problem.entry[at] = problem.entry[k];
  }
  problem.start[to + 1] = at;
  problem.upper[problem.columns + to] = problem.upper[problem.columns + from];
  problem.scale[to] = problem.scale[from];
  problem.magnitude[to] = problem.magnitude[from];
}
