/** The length of a shortest route in a finite abelian group, by Dijkstra's algorithm in bigints. */
import { type Budget, requireMemory } from "../exact/budget.js";
import { LimitError } from "../exact/errors.js";

type Element = readonly bigint[];
export type Arc = { readonly step: Element; readonly cost: bigint };
type Entry = { readonly element: Element; readonly distance: bigint };

const BYTES_PER_ELEMENT = 400;
/** Well within what a Map holds, and Node's default heap. */
const MOST_ELEMENTS = 2 ** 22;

function push(heap: Entry[], entry: Entry): void {
  let at = heap.length;
  for (; at > 0 && heap[(at - 1) >> 1].distance > entry.distance; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
  heap[at] = entry;
}

function pop(heap: Entry[]): Entry {
  const [first] = heap;
  const last = heap.pop() as Entry;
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
 * serves for both ends, and can stop once it has gone half as far as the best route that joins them.
 */
export function distance(moduli: Element, arcs: readonly Arc[], target: Element, budget: Budget): bigint | undefined {
  const sum = (a: Element, sign: bigint, b: Element): Element =>
    moduli.map((modulus, i) => (((a[i] + sign * b[i]) % modulus) + modulus) % modulus);
  const labels = new Map<string, bigint>();
  const heap: Entry[] = [];
  let best: bigint | undefined;
  const reach = (element: Element, length: bigint): void => {
    const key = element.join();
    if (length >= (labels.get(key) ?? length + 1n)) return;
    labels.set(key, length);
    push(heap, { element, distance: length });
    const rest = labels.get(sum(target, -1n, element).join());
    if (rest !== undefined && (best === undefined || length + rest < best)) best = length + rest;
  };

  reach(
    moduli.map(() => 0n),
    0n,
  );
  const cheapestFirst = arcs.toSorted((a, b) => Number(a.cost - b.cost));
  while (heap.length > 0) {
    budget.check();
    requireMemory(budget, BYTES_PER_ELEMENT * labels.size);
    if (labels.size > MOST_ELEMENTS) throw new LimitError("memory", "The certificate's group is too large to walk");
    const { element, distance: length } = pop(heap);
    if (best !== undefined && 2n * length >= best) break;
    if (labels.get(element.join()) !== length) continue;
    for (const { step, cost } of cheapestFirst) {
      if (best !== undefined && length + cost >= best) break;
      reach(sum(element, 1n, step), length + cost);
    }
  }
  return best;
}
