/**
 * How many nodes an enumeration has, and bounds that keep it to a given number. By the Gaussian heuristic, a level whose
 * orthogonal vector has length b has a node for each b of length, so the nodes' squared lengths can be counted level by
 * level in a histogram. All of this is estimate: it decides where to look, and never what is true.
 */
import { type Budget, spend } from "../../core/budget.js";

const BINS = 128;

/** For each level of an enumeration: the most that a node's squared length may be, and the expected number of nodes. */
type Profile = { readonly bounds: Float64Array; readonly nodes: Float64Array };

/** Whether a level branches. If its orthogonal vector is longer than the sphere is wide, it has one value at most. */
const branches = (square: number, radius: number): boolean => square < 4 * radius;

/** The least and most shares of the squared radius that a bound may be, once the share `depth` of the branching levels is fixed. */
type Range = (depth: number, levels: number) => [number, number];

/** The length of the stretch of a line whose squared distance from a point falls in each bin, if a bin is 1 wide. */
const STRETCHES = Float64Array.from(
  { length: BINS },
  (_, j) => 2 * (Math.sqrt(j + 0.5) - Math.sqrt(Math.max(0, j - 0.5))),
);

/** Takes the first `kept` bins down one level, whose values are `spacing` apart in the units of `STRETCHES`. */
function descend(histogram: Float64Array, kept: number, spacing: number): void {
  for (let bin = kept - 1; bin >= 0; bin--) {
    let sum = 0;
    for (let j = 0; j <= bin; j++) sum += histogram[bin - j] * STRETCHES[j];
    histogram[bin] = sum / spacing;
  }
}

/** Chooses the bounds from the last level down. Each is the greatest in its range that leaves at most `beam` nodes. */
function sweep(squares: Float64Array, radius: number, beam: number, range: Range, budget: Budget): Profile {
  const count = squares.length - 1;
  spend(budget, (count * BINS * BINS) / 3);
  const bounds = new Float64Array(count);
  const nodes = new Float64Array(count);
  const levels = bounds.reduce((sum, _, k) => sum + Number(branches(squares[k], radius)), 0);
  const histogram = new Float64Array(BINS).fill(1, 0, 1);
  for (let k = count - 1, depth = 0; k >= 0; k--) {
    const isBranching = branches(squares[k], radius);
    if (isBranching) depth++;
    const [least, most] = range(depth / Math.max(1, levels), levels);
    const kept = Math.min(BINS, Math.ceil(most * BINS));
    if (isBranching) descend(histogram, kept, Math.sqrt((squares[k] * BINS) / radius));
    let top = 0;
    while (top < kept && (top < least * BINS || nodes[k] + histogram[top] <= beam)) nodes[k] += histogram[top++];
    histogram.fill(0, top);
    bounds[k] = top === BINS || k === 0 ? radius : (Math.max(0.5, top - 0.5) * radius) / BINS;
  }
  return { bounds, nodes };
}

/** In this last share of the levels the Gaussian heuristic is poor, so the beam no longer narrows them. */
const LAST_LEVELS = 0.3;

/** The squared lengths that a point's node is at all likely to have. */
const likelyRange: Range = (depth, levels) => [
  depth > 1 - LAST_LEVELS ? depth : 0,
  depth + 2.5 * Math.sqrt((2 * depth * (1 - depth)) / (levels + 1)) + 3 / (levels + 1),
];

/** Bounds for a search that keeps the `beam` shortest nodes of each level. `squares` ends with the target's. */
export const prunedProfile = (squares: Float64Array, radius: number, beam: number, budget: Budget): Profile =>
  sweep(squares, radius, beam, likelyRange, budget);

/** A random direction leaves the cube at this share of the squared radius of its sphere, by Hölder's test: 2 / pi. */
const CUBE_SHARE = 0.66;

/** The nodes of a proof at each level. The target's own part, the last of the `squares`, is fixed from the start. */
export function wholeProfile(squares: Float64Array, ranged: number, budget: Budget): Profile {
  const fixed = squares[squares.length - 1];
  const radius = Math.max(1e-9, ranged - fixed);
  const most = Math.max(0.3, (CUBE_SHARE * ranged - fixed) / radius);
  return sweep(squares, radius, Number.POSITIVE_INFINITY, () => [0, most], budget);
}
