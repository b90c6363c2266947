// The two parts of a seeded table that touch few labels, and so work from a list: the routes that seed it, and the last labels to settle.
//
// Overflow contract. Labels are 2, 4 or 8 bytes wide, as in sweep.ts. Costs and limits are whole numbers below the ceiling, and are
// added in f64. A sum that is rounded is at least 2^53, so it is within no limit and lowers no label.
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

/** Elements (u32), each with a cost (f64), in the group of `rank` moduli. There is room for one more than `capacity`. */
@unmanaged
class RouteList {
  elements: usize;
  costs: usize;
  capacity: u32;
  count: u32;
  moduli: usize;
  rank: i32;
}

/** Appends the routes from..to-1 with one more step, where they stay within `limit`, until the list is full. `back` is minus the step. */
export function extendRoutes(list: RouteList, back: u32, cost: f64, limit: f64, from: u32, to: u32): void {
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
  for (let k = first, moduli = list.moduli, rank = list.rank; k < count; k++) {
    store<u32>(elements + 4 * k, inline.always(subtract(moduli, rank, load<u32>(elements + 4 * k), back)));
  }
  list.count = count;
}

function scatter<T>(list: RouteList, table: usize, from: u32, to: u32): void {
  const elements = list.elements;
  const costs = list.costs;
  // With no branch on a label, many cache misses are under way at once.
  for (; from < to; from++) {
    const at = table + sizeof<T>() * load<u32>(elements + 4 * from);
    store<T>(at, min<T>(load<T>(at), <T>load<f64>(costs + 8 * from)));
  }
}

/** Lowers the table's labels to the costs of the routes from..to-1. */
export function scatterRoutes(list: RouteList, table: usize, width: u32, from: u32, to: u32): void {
  if (width === 2) scatter<u16>(list, table, from, to);
  else if (width === 4) scatter<u32>(list, table, from, to);
  else scatter<f64>(list, table, from, to);
}

function greater<T>(a: v128, b: v128): v128 {
  return sizeof<T>() === 8 ? f64x2.pmax(a, b) : sizeof<T>() === 4 ? i32x4.max_u(a, b) : i16x8.max_u(a, b);
}

function appendAbove<T>(list: RouteList, table: usize, limit: T, from: u32, to: u32): void {
  const most = v128.splat<T>(limit);
  for (const lanes = <u32>(64 / sizeof<T>()); from < to; from += lanes) {
    const at = table + sizeof<T>() * from;
    if (from + lanes <= to) {
      const front = inline.always(greater<T>(v128.load(at), v128.load(at, 16)));
      const back = inline.always(greater<T>(v128.load(at, 32), v128.load(at, 48)));
      const greatest = inline.always(greater<T>(front, back));
      if (!v128.any_true(v128.gt<T>(greatest, most))) continue;
    }
    for (let element = from; element < min(from + lanes, to) && list.count < list.capacity; element++) {
      if (load<T>(table + sizeof<T>() * element) > limit) store<u32>(list.elements + 4 * list.count++, element);
    }
  }
}

/** Appends the elements from..to-1 whose labels exceed `limit`, until the list is full. */
export function listAbove(list: RouteList, table: usize, width: u32, limit: f64, from: u32, to: u32): void {
  if (width === 2) appendAbove<u16>(list, table, <u16>limit, from, to);
  else if (width === 4) appendAbove<u32>(list, table, <u32>limit, from, to);
  else appendAbove<f64>(list, table, limit, from, to);
}

/** Lets a route to each of the listed elements from..to-1 end in this step. Returns how many labels fell. */
export function pullLabels(list: RouteList, table: usize, width: u32, step: u32, cost: f64, from: u32, to: u32): u32 {
  let fallen: u32 = 0;
  for (; from < to; from++) {
    const element = load<u32>(list.elements + 4 * from);
    const label = labelAt(table, width, subtract(list.moduli, list.rank, element, step)) + cost;
    if (label >= labelAt(table, width, element)) continue;
    setLabel(table, width, element, label);
    fallen++;
  }
  return fallen;
}
