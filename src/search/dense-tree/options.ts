import type { Side } from "../../core/program.js";

export interface BranchOptions {
  /** One number for each column. The search branches on a fractional column of highest priority. */
  readonly priority?: readonly number[];
  /** Whether to add cuts at the root, and start again, once the tree proves large. Default true. */
  readonly cuts?: boolean;
  /** Whether to dive for good points once the tree proves large. Default true. */
  readonly heuristics?: boolean;
  /**
   * Offered an open node's box now and then, for as long as that saves time. True means that the box has been searched,
   * and that the incumbent has heard of its best point.
   */
  readonly closeNode?: (lower: readonly Side[], upper: readonly Side[]) => boolean;
  /** Told, after each step, how many more nodes have been visited. */
  readonly onNodes?: (count: number) => void;
}
