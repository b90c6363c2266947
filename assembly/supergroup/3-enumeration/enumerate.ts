// Every route to an element that keeps within several constraints at once, depth first, from the last column to the first.
// Each constraint has its own weights, and tables of the least weight that the first columns need to reach each element.
//
// Overflow contract. Limits are below 2^30 and weights at most 2^30. A running weight stops one weight past its limit,
// so with a label (below 2^31) added it fits a u32. Counts are f64, and exact for as long as any search can run.
import { tick } from "../../core/host";
import { subtract } from "../2-route/sweep";
import { Screen, setTerm, submit } from "./screen";

const NODES_PER_TICK: u32 = 1 << 12;

@unmanaged
class Enumeration {
  screen: Screen;
  moduli: usize;
  rank: i32;
  constraints: i32;
  /** i32 for each constraint. The host may lower them; a negative one ends the search. */
  limits: usize;
  /** u32 for each column. */
  steps: usize;
  /** i32 for each column and constraint. */
  weights: usize;
  /** For each k in 0..columns and each constraint, the address of a u32 table that covers at least the first k columns. */
  tables: usize;
  /** i32 for each depth and constraint; 0 at depth 0. */
  spent: usize;
  nodes: u32;
}

/** Whether the first `columns` columns might still reach `element` within every limit. */
function isPromising(search: Enumeration, columns: i32, element: u32, spent: usize): bool {
  const tables = search.tables + 4 * columns * search.constraints;
  for (let k = 0; k < 4 * search.constraints; k += 4) {
    const least = load<u32>(spent + k) + load<u32>(load<u32>(tables + k) + 4 * element);
    if (<i64>least > <i64>load<i32>(search.limits + k)) return false;
  }
  return true;
}

/** Extends a route of `depth` terms, which lacks `element`, by the first `columns` columns. */
export function enumerateRoutes(search: Enumeration, columns: i32, element: u32, depth: i32): void {
  const screen = search.screen;
  const moduli = search.moduli;
  const rank = search.rank;
  const bytes = 4 * search.constraints;
  const before = search.spent + depth * bytes;
  const after = before + bytes;
  if (element === 0) submit(screen, depth);
  for (let j = columns - 1; j >= 0 && inline.always(isPromising(search, j + 1, element, before)); j--) {
    const weights = search.weights + j * bytes;
    const span = load<f64>(screen.spans + 8 * j);
    const step = load<u32>(search.steps + 4 * j);
    let rest = element;
    for (let count: f64 = 1; !(count > span); count++) {
      if (++search.nodes % NODES_PER_TICK === 0) tick(NODES_PER_TICK * (4 + 4 * (search.constraints + rank)));
      const from = count === 1 ? before : after;
      for (let k = 0; k < bytes; k += 4) store<u32>(after + k, load<u32>(from + k) + load<u32>(weights + k));
      rest = inline.always(subtract(moduli, rank, rest, step));
      if (!inline.always(isPromising(search, j + 1, rest, after))) break;
      if (!inline.always(isPromising(search, j, rest, after))) continue;
      setTerm(screen, depth, j, count);
      enumerateRoutes(search, j, rest, depth + 1);
    }
  }
}
