/** A dense table whose elements are 0, 1, 2 and so on, with no modulus, as a knapsack needs. One pass sweeps many arcs. */

import { type Budget, spend } from "../../../core/budget.js";
import type { Workspace } from "../../../core/wasm/workspace.js";
import { type Labels, labelWriter } from "./labels.js";
import type { TableArc } from "./layout.js";

export type LineKernels = { sweepLine(...args: number[]): void };

/** The most arcs in a pass. */
export const LINE_ARCS = 256;
/** The kernel takes a step any number of times if it is this long. A shorter one gets its doubles too. */
const LONG_STEP = 64;
const MOST_STEPS = LINE_ARCS * (Math.log2(LONG_STEP) + 1);
/** The labels stay in the cache, so this many bytes take a unit of work. */
const BYTES_PER_WORK = 50;

export const lineBytes = (width: number): number => MOST_STEPS * (4 + width) + 32;

/** Returns a function that lets every route take some arcs, any number of times. No route costs as much as the ceiling. */
export function openLine(space: Workspace<LineKernels>, table: Labels, budget: Budget): (arcs: TableArc[]) => void {
  const { offset, width, length } = table;
  const steps = space.array(Uint32Array, MOST_STEPS);
  const costs = space.allocate(MOST_STEPS * width);
  const setCost = labelWriter({ ...table, offset: costs, length: MOST_STEPS });
  const withDoubles = ({ step, cost }: TableArc): TableArc[] =>
    step < LONG_STEP && 2 * step < length
      ? [{ step, cost }, ...withDoubles({ step: 2 * step, cost: 2n * cost })]
      : [{ step, cost }];
  return (arcs) => {
    // In order of length, each step reads labels near those that the last one read, which are still in the cache.
    const all = arcs.flatMap(withDoubles).sort((a, b) => a.step - b.step);
    all.forEach(({ step, cost }, k) => {
      steps[k] = step;
      setCost(cost, k);
    });
    const workEach = (all.length * width * (width > 8 ? 40 : 1)) / BYTES_PER_WORK;
    const chunk = Math.ceil(2 ** 19 / workEach);
    for (let from = 0; from < length; from += chunk) {
      const to = Math.min(from + chunk, length);
      spend(budget, workEach * (to - from));
      space.kernels.sweepLine(offset, width, steps.byteOffset, costs, all.length, from, to);
    }
  };
}
