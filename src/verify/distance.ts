/** The length of a shortest route in a finite abelian group, by Dijkstra's algorithm in bigints. */
import { type Budget, requireMemory } from "../core/budget.js";
import { LimitError } from "../core/errors.js";

type Element = readonly bigint[];
type Arc = { readonly step: Element; readonly cost: bigint };
/** A route from 0 to `element`, of length `distance`. It may be extended only by the cheapest `arcs` arcs. */
type Label = { readonly element: bigint; readonly distance: bigint; readonly arcs: number };

const BYTES_PER_ELEMENT = 250;
/** This many labels fit well within a Map's capacity, and within Node's default heap. */
const MOST_ELEMENTS = 2 ** 22;

function push(heap: Label[], entry: Label): void {
  let at = heap.length;
  for (; at > 0 && heap[(at - 1) >> 1].distance > entry.distance; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
  heap[at] = entry;
}

function pop(heap: Label[]): Label {
  const [first] = heap;
  const last = heap.pop() as Label;
  let at = 0;
  for (let child = 1; child < heap.length; at = child, child = 2 * child + 1) {
    if (child + 1 < heap.length && heap[child + 1].distance < heap[child].distance) child++;
    if (heap[child].distance >= last.distance) break;
    heap[at] = heap[child];
  }
  if (heap.length > 0) heap[at] = last;
  return first;
}

/**
 * Undefined if no route reaches the target. A route from x to the target is a route from 0 to target - x, so one search
 * serves for both ends, and can stop once it has gone half as far as a better route could be long. The lengths
 * of the routes to the target must differ by multiples of `stride`.
 *
 * The order of a route's arcs does not matter, so they are taken from the dearest down. Of equally short routes to an element,
 * the one that leaves the most arcs to go on by is kept.
 */
export function shortestDistance(
  moduli: Element,
  arcs: readonly Arc[],
  target: Element,
  budget: Budget,
  stride = 1n,
): bigint | undefined {
  // An element is one number, whose digits are its coordinates. A place is worth the product of the moduli before it.
  const places = moduli.map((_, i) => moduli.slice(0, i).reduce((product, modulus) => product * modulus, 1n));
  const sum = (element: bigint, sign: bigint, coordinates: Element): bigint => {
    let total = 0n;
    for (let i = 0; i < moduli.length; i++) {
      const digit = (sign * (element / places[i]) + coordinates[i]) % moduli[i];
      total += (digit < 0n ? digit + moduli[i] : digit) * places[i];
    }
    return total;
  };
  const labels = new Map<bigint, Label>();
  const heap: Label[] = [];
  let best: bigint | undefined;
  const reach = (entry: Label): void => {
    const known = labels.get(entry.element);
    if (known && (known.distance === entry.distance ? known.arcs >= entry.arcs : known.distance < entry.distance))
      return;
    labels.set(entry.element, entry);
    push(heap, entry);
    const rest = labels.get(sum(entry.element, -1n, target));
    if (rest && (best === undefined || entry.distance + rest.distance < best)) best = entry.distance + rest.distance;
  };

  reach({ element: 0n, distance: 0n, arcs: arcs.length });
  const cheapestFirst = arcs.toSorted((a, b) => Number(a.cost - b.cost));
  while (heap.length > 0) {
    budget.check();
    requireMemory(budget, BYTES_PER_ELEMENT * labels.size);
    if (labels.size > MOST_ELEMENTS) throw new LimitError("memory", "The certificate's group is too large to walk");
    const entry = pop(heap);
    if (best !== undefined && 2n * entry.distance > best - stride) break;
    if (labels.get(entry.element) !== entry) continue;
    for (let k = 0; k < entry.arcs; k++) {
      const { step, cost } = cheapestFirst[k];
      if (best !== undefined && entry.distance + cost > best - stride) break;
      reach({ element: sum(entry.element, 1n, step), distance: entry.distance + cost, arcs: k + 1 });
    }
  }
  return best;
}
