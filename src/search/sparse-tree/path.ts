/** The path from the root to the current node of the sparse tree, and the moves of the domain along it. */
import type { Domain } from "../../presolve/domain.js";
import type { Node } from "./queue.js";

/** What the heap takes for one level of the path, and for one change on the domain's trail, with room for arrays to grow. */
const BYTES = { level: 64, change: 48 };

export class NodePath {
  readonly #domain: Domain;
  /** The nodes whose changes the domain has, from the root down, each with the domain's mark before them. */
  readonly #levels: { readonly node: Node; readonly mark: number }[] = [];

  constructor(domain: Domain) {
    this.#domain = domain;
  }

  /** Undoes the nodes at this depth and below. At depth 0, the domain is the root's again. */
  backtrackTo(depth: number): void {
    if (this.#levels.length <= depth) return;
    this.#domain.undo(this.#levels[depth].mark);
    this.#levels.length = depth;
  }

  /** Moves the domain to the node, from their last common ancestor. Returns false if propagation proves the node empty. */
  enter(node: Node): boolean {
    const domain = this.#domain;
    const missing: Node[] = [];
    for (let at: Node | undefined = node; at && this.#levels[at.depth]?.node !== at; at = at.parent) missing.push(at);
    this.backtrackTo(node.depth + 1 - missing.length);
    for (const next of missing.reverse()) {
      const { changes } = next;
      this.#levels.push({ node: next, mark: domain.mark() });
      let isFeasible = true;
      for (let k = 0; k < changes.length && isFeasible; k += 3)
        isFeasible = domain.narrow(changes[k], changes[k + 1], changes[k + 2]);
      if (!isFeasible || !domain.propagate()) {
        this.backtrackTo(next.depth);
        return false;
      }
    }
    return true;
  }

  /** How many bounds have changed since the domain entered this node. It is 0 if the node is not on the path. */
  changesIn({ depth }: Node): number {
    return this.#domain.mark() - (this.#levels[depth]?.mark ?? this.#domain.mark());
  }

  /** The memory of the path and of the domain's trail, which both grow for as long as a plunge goes down. */
  bytes(): number {
    return BYTES.level * this.#levels.length + BYTES.change * this.#domain.mark();
  }
}
