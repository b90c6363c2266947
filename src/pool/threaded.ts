/** Node's runtime: long jobs move to the pool. */
import { availableParallelism, totalmem } from "node:os";
import { DEFAULT_MEMORY } from "../core/budget.js";
import { runOnPool } from "./dispatch.js";
import { isPoolFull } from "./pool.js";
import type { Remote, Runtime } from "./runtime.js";
import { type SlicePolicy, slicedRuntime } from "./sliced.js";

/** With a `remote`, every task that can leave the process does. */
export function threadedRuntime(policy: SlicePolicy, remote?: Remote): Runtime {
  return slicedRuntime(policy, {
    threads: availableParallelism(),
    memory: Math.min(DEFAULT_MEMORY, 0.75 * Math.min(totalmem(), process.constrainedMemory() || totalmem())),
    remote,
    isFull: isPoolFull,
    run: (job, input, limits) => runOnPool(job, input, limits, remote),
  });
}
