/** `supergroup worker`: runs the jobs and tasks that other commands send through Redis. */

import { once } from "node:events";
import { forRedis } from "../../api/registry.js";
import { now } from "../../core/clock.js";
import { threadedRuntime } from "../../pool/dispatch.js";
import type { Remote } from "../../pool/runtime.js";
import { type Flags, interruption, queueName } from "../session.js";
import { note } from "../terminal.js";

/** BullMQ renews its locks on the event loop, so a long task must move to the pool, as it does in the library. */
export async function workerCommand(flags: Flags & { readonly redis: string }): Promise<void> {
  const { openWorker } = await import("../../pool/redis/worker.js");
  const runtime = threadedRuntime({ slice: 50, retries: 0 });
  const { threads = runtime.threads, memoryLimit = runtime.memory } = flags;
  const run: Remote["run"] = async (name, input, { milliseconds, memory }, signal) => {
    const limits = { deadline: now() + milliseconds, memory: Math.min(memory, memoryLimit), threads: 1, signal };
    return (await runtime.run(forRedis(name), input, limits)).output;
  };
  const close = await openWorker(flags.redis, queueName(), { concurrency: threads, run, log: note });
  const interrupted = once(interruption(), "abort");
  note(`listening on the queue ${queueName()}, for ${threads} at a time`);
  await interrupted;
  note("finishing the tasks in hand; interrupt again to leave them to other workers");
  await close();
}
