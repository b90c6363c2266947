/** How much of the gap a step has closed, which is what a search earns its share of the work by. */
import { approximate, min } from "../core/integer.js";
import type { Side } from "../core/program.js";
import { SCHEDULER } from "./parameters.js";

export type Gap = { readonly bound: Side; readonly cutoff: Side };

/**
 * From 0 to 1. With no cutoff there is no gap, so a gain is measured against all that has been gained since the `first`
 * bound. A first bound or a first point is no progress: any search could have given it.
 */
export function progressOf(before: Gap, after: Gap, first: Side): number {
  if (before.bound === undefined || after.bound === undefined || first === undefined) return 0;
  const gain = min(after.bound, before.cutoff ?? after.bound) - before.bound;
  if (before.cutoff === undefined || after.cutoff === undefined) {
    return gain > 0n ? approximate(gain, after.bound - first) : 0;
  }
  const gap = before.cutoff - before.bound;
  const saving = min(gap, before.cutoff - after.cutoff);
  if (gain === 0n && saving === 0n) return 0;
  return Math.min(1, approximate(gain, gap) + SCHEDULER.pointCredit * approximate(saving, gap));
}
