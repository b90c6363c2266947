/**
 * When to let another method search a node's box. A call is worth making if the subtree that it may save is likely to
 * take several times as long as a call. That factor doubles after each call that loses time, and halves after each gain.
 */
import type { Tree } from "../../wasm/branch/tree.js";
import type { BranchOptions } from "./options.js";

export interface Closer {
  /** Tells the tree which nodes to offer from now on. */
  invite(): void;
  /** Hands over the node that the tree has offered. */
  offer(): Generator<number, void, void>;
}

const FIRST_GUESS_MILLISECONDS = 1;
const LEAST_FACTOR = 1.5;

export function closerFor(tree: Tree, closeNode: NonNullable<BranchOptions["closeNode"]>): Closer {
  let milliseconds = FIRST_GUESS_MILLISECONDS;
  let factor = LEAST_FACTOR;
  return {
    invite: () => tree.offerAbove(factor * milliseconds),
    *offer() {
      yield milliseconds;
      const { lower, upper } = tree.node();
      const started = performance.now();
      const isClosed = closeNode(lower, upper);
      const spent = performance.now() - started;
      const saved = isClosed ? tree.subtreeTime() : 0;
      if (isClosed) tree.close();
      milliseconds = (milliseconds + spent) / 2;
      factor = saved > spent ? Math.max(LEAST_FACTOR, factor / 2) : 2 * factor;
    },
  };
}
