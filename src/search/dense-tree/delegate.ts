/**
 * Decides when the dense tree hands a node to another search (the `closeNode` option). Only nodes whose subtrees are likely to take
 * longer than a call are offered. While the calls have saved more work than they took, every such node is; otherwise each call is
 * followed by a pause, and the pauses grow geometrically until a call pays again.
 */

import type { Budget } from "../../core/budget.js";
import type { Side } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import type { DenseTree } from "./kernels/tree.js";
export type CloseNode = (lower: readonly Side[], upper: readonly Side[]) => boolean;

export interface Delegate {
  /** Tells the tree which nodes to offer from now on. */
  invite(): void;
  /** Hands over the node that the tree has offered. */
  offer(): Steps<void>;
}

const FIRST_GUESS_WORK = 0.5 * MILLISECOND;
/** A node is offered only if its subtree is likely to take this many times the work of a call. */
const WORTH = 2;
/** The first pause lasts as long as this many calls, and each later pause is BACKOFF times the last. */
const FIRST_PAUSE = 2;
const BACKOFF = 1.3;

export function delegateFor(tree: DenseTree, closeNode: CloseNode, budget: Budget): Delegate {
  let callWork = FIRST_GUESS_WORK;
  let saved = 0;
  let pause = FIRST_PAUSE;
  let pauseEnd = 0;
  return {
    invite: () => tree.offerAbove(tree.work() < pauseEnd ? Infinity : WORTH * callWork),
    *offer() {
      yield callWork;
      const started = budget.meter.work;
      const { lower, upper } = tree.node();
      const isClosed = closeNode(lower, upper);
      const spent = budget.meter.work - started;
      const gain = (isClosed ? tree.subtreeWork() : 0) - spent;
      if (isClosed) tree.close();
      callWork += (spent - callWork) / 4;
      saved = Math.max(0, saved + gain);
      if (gain > 0) pause = FIRST_PAUSE;
      if (saved > 0) return;
      pauseEnd = tree.work() + pause * spent;
      pause *= BACKOFF;
    },
  };
}
