/** The sparse tree's nodes, and a binary heap of the open ones by their parents' LP objectives. */
import type { Basis } from "../../lp/kernels/simplex.js";

export interface Node {
  readonly parent?: Node;
  readonly depth: number;
  /** The bounds that the node adds to its parent's, as triples: column, lower bound, upper bound. The first is the branching. */
  readonly changes: number[];
  /** A proved lower bound on the cost of the node's points. */
  bound: number;
  /** The parent's objective, and how far the first change pushed its column. */
  readonly objective: number;
  readonly distance: number;
  /** The parent's optimal basis, as a warm start. */
  basis?: Basis;
  /** How many of its children still have an open node at or below them. */
  openChildren: number;
}

export function newNode(
  parent: Node | undefined,
  changes: number[],
  bound: number,
  objective: number,
  distance = 0,
): Node {
  const depth = parent ? parent.depth + 1 : 0;
  return { parent, depth, changes, bound, objective, distance, basis: undefined, openChildren: 0 };
}

/** Of two equal objectives, the deeper node goes first. */
const precedes = (a: Node, b: Node): boolean =>
  a.objective === b.objective ? a.depth > b.depth : a.objective < b.objective;

export class NodeQueue {
  readonly #heap: Node[] = [];

  get size(): number {
    return this.#heap.length;
  }

  first(): Node | undefined {
    return this.#heap[0];
  }

  nodes(): readonly Node[] {
    return this.#heap;
  }

  leastBound(): number {
    return this.#heap.reduce((least, { bound }) => Math.min(least, bound), Infinity);
  }

  push(node: Node): void {
    const heap = this.#heap;
    let at = heap.length;
    for (; at > 0 && precedes(node, heap[(at - 1) >> 1]); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = node;
  }

  pop(): Node | undefined {
    const heap = this.#heap;
    const [first, last] = [heap[0], heap.pop()];
    if (!last || heap.length === 0) return last;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return first;
  }
}
