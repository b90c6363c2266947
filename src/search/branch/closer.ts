/**
 * When to let another method search a node's box. Only nodes whose subtrees are likely to take longer than a call are
 * offered. While the calls have saved more time than they took, every such node is; otherwise each call is followed by
 * a pause, and the pauses grow geometrically until a call pays again.
 */
import type { Tree } from "../../wasm/branch/tree.js";
import type { BranchOptions } from "./options.js";

export interface Closer {
  /** Tells the tree which nodes to offer from now on. */
  invite(): void;
  /** Hands over the node that the tree has offered. */
  offer(): Generator<number, void, void>;
}

const FIRST_GUESS_MILLISECONDS = 0.5;
/** A subtree must be worth this many calls. */
const WORTH = 2;
/** The first pause, in calls, and how each grows on the last. */
const FIRST_PAUSE = 2;
const BACKOFF = 1.3;

export function closerFor(tree: Tree, closeNode: NonNullable<BranchOptions["closeNode"]>): Closer {
  let callTime = FIRST_GUESS_MILLISECONDS;
  let saved = 0;
  let pause = FIRST_PAUSE;
  let pauseEnd = 0;
  return {
    invite: () => tree.offerAbove(tree.elapsed() < pauseEnd ? Infinity : WORTH * callTime),
    *offer() {
      yield callTime;
      const started = performance.now();
      const { lower, upper } = tree.node();
      const isClosed = closeNode(lower, upper);
      const spent = performance.now() - started;
      const gain = (isClosed ? tree.subtreeTime() : 0) - spent;
      if (isClosed) tree.close();
      callTime += (spent - callTime) / 4;
      saved = Math.max(0, saved + gain);
      if (gain > 0) pause = FIRST_PAUSE;
      if (saved > 0) return;
      pauseEnd = tree.elapsed() + pause * spent;
      pause *= BACKOFF;
    },
  };
}
