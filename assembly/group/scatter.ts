// The parts of a dense table that touch few labels, and so work from a list: its start, and the last labels to settle.
//
// Overflow contract. Labels are 2, 4 or 8 bytes wide, as in sweep.ts, and are read as doubles. Costs and limits are whole
// numbers below the ceiling. A sum that is rounded is above 2^53, so it loses.
import { subtract } from "./sweep";

function labelAt(table: usize, width: u32, index: u32): f64 {
  const at = table + index * width;
  return width === 2 ? <f64>load<u16>(at) : width === 4 ? <f64>load<u32>(at) : load<f64>(at);
}

function setLabel(table: usize, width: u32, index: u32, label: f64): void {
  const at = table + index * width;
  if (width === 2) store<u16>(at, <u32>label);
  else if (width === 4) store<u32>(at, <u32>label);
  else store<f64>(at, label);
}

/** Elements, each with a cost. There is room for one more than `capacity`. */
@unmanaged
class List {
  elements: usize;
  costs: usize;
  capacity: u32;
  count: u32;
}

/**
 * Appends the routes from..to-1 with one more step, if they then cost at most `limit`, until the list is full. `back` is
 * minus the step.
 */
export function extendRoutes(
  list: List,
  moduli: usize,
  rank: i32,
  back: u32,
  cost: f64,
  limit: f64,
  from: u32,
  to: u32,
): void {
  const elements = list.elements;
  const costs = list.costs;
  const first = list.count;
  let count = first;
  for (; from < to && count < list.capacity; from++) {
    const sum = load<f64>(costs + 8 * from) + cost;
    store<f64>(costs + 8 * count, sum);
    store<u32>(elements + 4 * count, load<u32>(elements + 4 * from));
    count += <u32>(sum <= limit);
  }
  for (let k = first; k < count; k++) {
    store<u32>(elements + 4 * k, inline.always(subtract(moduli, rank, load<u32>(elements + 4 * k), back)));
  }
  list.count = count;
}

export function scatterRoutes(list: List, table: usize, width: u32, from: u32, to: u32): void {
  for (; from < to; from++) {
    const element = load<u32>(list.elements + 4 * from);
    const cost = load<f64>(list.costs + 8 * from);
    if (cost < inline.always(labelAt(table, width, element))) inline.always(setLabel(table, width, element, cost));
  }
}

/** Appends the elements from..to-1 whose labels exceed `limit`, until the list is full. */
export function listAbove(list: List, table: usize, width: u32, limit: f64, from: u32, to: u32): void {
  const lanes = 16 / width;
  const most =
    width === 2 ? i16x8.splat(<i16>(<u32>limit)) : width === 4 ? i32x4.splat(<u32>limit) : f64x2.splat(limit);
  for (; from < to; from += lanes) {
    const own = v128.load(table + from * width);
    if (!v128.any_true(width === 2 ? i16x8.gt_u(own, most) : width === 4 ? i32x4.gt_u(own, most) : f64x2.gt(own, most)))
      continue;
    for (let element = from; element < min(from + lanes, to) && list.count < list.capacity; element++) {
      if (labelAt(table, width, element) > limit) store<u32>(list.elements + 4 * list.count++, element);
    }
  }
}

/** Lets a route to each of the listed elements from..to-1 end in this step. Returns how many labels fell. */
export function pullLabels(
  list: List,
  table: usize,
  width: u32,
  moduli: usize,
  rank: i32,
  step: u32,
  cost: f64,
  from: u32,
  to: u32,
): u32 {
  let fallen: u32 = 0;
  for (; from < to; from++) {
    const element = load<u32>(list.elements + 4 * from);
    const label = labelAt(table, width, subtract(moduli, rank, element, step)) + cost;
    if (label >= labelAt(table, width, element)) continue;
    setLabel(table, width, element, label);
    fallen++;
  }
  return fallen;
}
