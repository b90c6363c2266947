/** Diving: rounds a fractional column, propagates, solves the relaxation again, and so on down to a point. It proves nothing. */
import type { Steps } from "../../../core/work.js";
import { offerRounded } from "../exact.js";
import { fractionalIn, type SparseMip } from "../mip.js";
import { STEP_WORK } from "../relaxation.js";

/** For each column: how many rows lowering it can break, and how many raising it can. */
type Locks = { readonly down: Int32Array; readonly up: Int32Array };

export function locksOf({ lp: { rows, cost, lower, upper } }: SparseMip): Locks {
  const locks = { down: new Int32Array(cost.length), up: new Int32Array(cost.length) };
  for (let i = 0; i + 1 < rows.start.length; i++) {
    const hasLower = Number(lower[cost.length + i] > -Infinity);
    const hasUpper = Number(upper[cost.length + i] < Infinity);
    for (let k = rows.start[i]; k < rows.start[i + 1]; k++) {
      locks.down[rows.index[k]] += rows.value[k] > 0 ? hasLower : hasUpper;
      locks.up[rows.index[k]] += rows.value[k] > 0 ? hasUpper : hasLower;
    }
  }
  return locks;
}

/** Which way to round a column, and how soon: the least rank goes first. */
type Rounding = { readonly isUp: boolean; readonly rank: number };

type DiveRule = (mip: SparseMip, locks: Locks, j: number, value: number) => Rounding;

const distanceOf = (value: number, isUp: boolean): number =>
  isUp ? Math.ceil(value) - value : value - Math.floor(value);
const nearest = (value: number, isUp: boolean): Rounding => ({ isUp, rank: distanceOf(value, isUp) });

export const DIVE_RULES: readonly DiveRule[] = [
  // Always up: setting a column to 1 settles far more of the others than setting it to 0 does.
  (_mip, _locks, _j, value) => nearest(value, true),
  // Guided diving, towards the best point; or with no point, coefficient diving, the way that breaks the fewest rows.
  ({ best }, { down, up }, j, value) => {
    if (best) return nearest(value, best[j] > value);
    const isUp = down[j] === up[j] ? distanceOf(value, true) < 0.5 : up[j] < down[j];
    return { isUp, rank: Math.min(down[j], up[j]) + distanceOf(value, isUp) };
  },
  // Pseudo-cost diving: the cheaper way, in the column where the two ways differ most.
  ({ pseudoCosts }, _locks, j, value) => {
    const down = 1e-9 + pseudoCosts.gain(j, -distanceOf(value, false));
    const up = 1e-9 + pseudoCosts.gain(j, distanceOf(value, true));
    const isUp = distanceOf(value, true) < 0.3 || (distanceOf(value, false) > 0.3 && up < down);
    return { isUp, rank: isUp ? up / down : down / up };
  },
];

/** With many fractional columns, this share of them is rounded between two solves. */
const BATCH_SHARE = 1 / 50;
const MOST_FAILURES = 60;

/** Dives from the solved relaxation for about this much work, and restores the domain. Returns whether it found a better point. */
export function* dive(mip: SparseMip, locks: Locks, rule: DiveRule, work: number): Steps<boolean> {
  const { relaxation, domain, budget } = mip;
  const [start, end] = [domain.mark(), budget.meter.work + work];
  const round = (j: number, value: number, isUp: boolean): boolean =>
    domain.narrow(j, isUp ? Math.ceil(value) : -Infinity, isUp ? Infinity : Math.floor(value)) && domain.propagate();
  function* isSolved(): Steps<boolean> {
    relaxation.enter(domain);
    return (yield* relaxation.solve(mip.tie, end - budget.meter.work)) === "optimal";
  }
  try {
    // The roundings whose other way has not been tried.
    const open: { readonly mark: number; readonly j: number; readonly value: number; readonly isUp: boolean }[] = [];
    for (let failures = 0; budget.meter.work < end; yield STEP_WORK) {
      const values = relaxation.simplex.values();
      const fractional = fractionalIn(mip, values);
      if (fractional.length === 0) return offerRounded(mip, values, relaxation.simplex.basis());
      budget.meter.work += 150 * fractional.length;
      // A column that can be rounded without breaking a row is left to the end.
      const locked = fractional.filter((j) => locks.down[j] > 0 && locks.up[j] > 0);
      const batch = (locked.length > 0 ? locked : fractional)
        .map((j) => ({ j, value: values[j], ...rule(mip, locks, j, values[j]) }))
        .sort((a, b) => a.rank - b.rank)
        .slice(0, failures > 0 ? 1 : Math.ceil(BATCH_SHARE * fractional.length));
      let isFeasible = batch.every(({ j, value, isUp }) => {
        if (value < domain.lower[j] || value > domain.upper[j]) return j !== batch[0].j;
        open.push({ mark: domain.mark(), j, value, isUp });
        return round(j, value, isUp);
      });
      while (!(isFeasible && (yield* isSolved()))) {
        const last = open.pop();
        if (!last || ++failures > MOST_FAILURES || budget.meter.work > end) return false;
        domain.undo(last.mark);
        isFeasible = round(last.j, last.value, !last.isUp);
      }
    }
    return false;
  } finally {
    domain.undo(start);
  }
}
