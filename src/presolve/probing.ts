/**
 * Probing sets a binary variable to 0 and to 1, and propagates each. A contradiction fixes it. What follows from both
 * holds always. And if a side is slack by d whenever the variable takes one value, that value can be charged d more.
 */
import type { Row } from "../core/program.js";
import { type Inequality, Propagator, type Term } from "./propagator.js";
import { type PresolveState, restrict, sorted } from "./state.js";

/** With fewer rows, probing finds little that the rows do not show one at a time. */
const FEWEST_ROWS = 8;
const STEPS_PER_PROBE = 20_000;
/** A pass stops after this many steps without a find. */
const PATIENCE = 300_000;

/** Bounds that follow from a value, and the room it leaves in its own rows. */
interface Outcome {
  readonly bounds: Map<number, readonly [number, number]>;
  readonly room: readonly number[];
}

export function probeBinaries(state: PresolveState): boolean {
  if (state.rows.length < FEWEST_ROWS || state.effort <= 0) return false;
  const propagator = new Propagator(state);
  const { lower, upper, termsOf } = propagator;
  const lifted = new Set<Inequality>();
  const tied = new Set<number>();
  let lastFind = -1;
  for (let j = 0; j < lower.length && !state.infeasible; j++) {
    if (propagator.steps > Math.min(state.effort, lastFind + PATIENCE)) break;
    if (lower[j] !== 0 || upper[j] !== 1 || termsOf[j].length === 0) continue;
    state.budget.check();
    if (probe(state, propagator, j, lifted, tied)) lastFind = propagator.steps;
  }
  // A pass that finds nothing is not repeated.
  state.effort = lastFind < 0 ? 0 : state.effort - propagator.steps;
  for (const inequality of lifted) state.rows[inequality.row] = toRow(inequality);
  return lastFind >= 0;
}

function probe(
  state: PresolveState,
  propagator: Propagator,
  j: number,
  lifted: Set<Inequality>,
  tied: Set<number>,
): boolean {
  const zero = suppose(propagator, j, 0);
  const one = zero && suppose(propagator, j, 1, zero);
  if (!zero || !one) return narrow(state, propagator, j, zero ? 0 : 1, zero ? 0 : 1);
  let found = false;
  propagator.termsOf[j].forEach((term, k) => {
    const { lower, upper } = state.rows[term.inequality.row];
    if ((lower !== undefined && upper !== undefined) || !lift(propagator, term, zero.room[k], one.room[k])) return;
    lifted.add(term.inequality);
    found = true;
  });
  for (const [column, [low, high]] of zero.bounds) {
    const other = one.bounds.get(column);
    if (!other || column === j) continue;
    found = narrow(state, propagator, column, Math.min(low, other[0]), Math.max(high, other[1])) || found;
    if (low !== high || other[0] !== other[1] || low === other[0] || tied.has(column) || tied.has(j)) continue;
    tied.add(column);
    const side = BigInt(low);
    state.rows.push(
      sorted({ columns: [column, j], coefficients: [1n, BigInt(low - other[0])], lower: side, upper: side }),
    );
    found = true;
  }
  return found;
}

/** Only the columns that the `other` value narrowed too are worth recording. */
function suppose(propagator: Propagator, j: number, value: number, other?: Outcome): Outcome | undefined {
  const { lower, upper, trail, termsOf } = propagator;
  let outcome: Outcome | undefined;
  if (propagator.assume(j, value, value, STEPS_PER_PROBE)) {
    const columns = other ? [...other.bounds.keys()] : trail.map(({ column }) => column);
    outcome = {
      bounds: new Map(columns.map((column) => [column, [lower[column], upper[column]]])),
      room: termsOf[j].map(({ inequality }) => inequality.side - inequality.greatest),
    };
  }
  propagator.retract();
  return outcome;
}

/** Narrows a column for good, and with it all that follows. Says whether that was news. */
function narrow(state: PresolveState, propagator: Propagator, column: number, low: number, high: number): boolean {
  const { lower, upper, trail } = propagator;
  if (low <= lower[column] && high >= upper[column]) return false;
  const [from, to] = [Math.max(low, lower[column]), Math.min(high, upper[column])];
  if (from > to || !propagator.assume(column, from, to, STEPS_PER_PROBE)) state.infeasible = true;
  for (const { column: j } of trail) restrict(state, j, BigInt(lower[j]), BigInt(upper[j]));
  trail.length = 0;
  return true;
}

/** Only a coefficient that shrinks is changed, which keeps the sums exact and makes the process end. */
function lift(propagator: Propagator, term: Term, roomAtZero: number, roomAtOne: number): boolean {
  const { coefficient, inequality } = term;
  const room = Math.min(Math.abs(coefficient), coefficient > 0 ? roomAtZero : roomAtOne);
  if (!(room > 0)) return false;
  if (coefficient > 0) inequality.side -= room;
  propagator.setCoefficient(term, coefficient - Math.sign(coefficient) * room);
  return true;
}

function toRow({ terms, sign, side }: Inequality): Row {
  const kept = terms.filter(({ coefficient }) => coefficient !== 0);
  return {
    columns: kept.map(({ column }) => column),
    coefficients: kept.map(({ coefficient }) => BigInt(sign * coefficient)),
    lower: sign < 0 ? BigInt(-side) : undefined,
    upper: sign > 0 ? BigInt(side) : undefined,
  };
}
