/** A process that runs the tasks of any client. */

import { captureAsync } from "../captured.js";
import type { Remote } from "../runtime.js";
import { connect, libraries, settingUp } from "./connect.js";
import { HEARTBEAT_MILLISECONDS, ignore, KEPT_SECONDS, pack, queueKeys, type RedisOrder, unpack } from "./protocol.js";
import { serverAt } from "./url.js";

/** A worker that has not renewed a task's lock for `lockDuration` milliseconds is taken for dead, and another runs the task. */
const STALLING = { lockDuration: 5000, stalledInterval: 1000, maxStalledCount: 3 };

interface Service {
  readonly concurrency: number;
  readonly run: Remote["run"];
  log(message: string): void;
}

/** Takes tasks from the queue. The function that it returns stops it, once its running tasks are done. */
export async function openWorker(
  url: string,
  name: string,
  { concurrency, run, log }: Service,
): Promise<() => Promise<void>> {
  const server = serverAt(url);
  const { prefix } = server;
  const keys = queueKeys(server, name);
  const redis = await connect(server, Number.POSITIVE_INFINITY);
  const { Worker } = await libraries();
  const running = new Map<string, AbortController>();
  const listener = redis.duplicate().on("error", ignore);
  listener.on("message", (_, jobId) => running.get(jobId)?.abort());
  await settingUp(server, Promise.all([listener.subscribe(keys.withdrawals), redis.exists(`${prefix}:${name}:meta`)]));
  redis.on("reconnecting", () => log(`waiting for Redis at ${server.address}`));

  const worker = new Worker<string, void>(
    name,
    async ({ id = "", name: task, data }) => {
      const withdrawn = new AbortController();
      running.set(id, withdrawn);
      log(`started ${task} ${id}`);
      const { input, allowance, lease } = unpack<RedisOrder>(data);
      const checkLease = (): Promise<unknown> =>
        redis.exists(lease).then((isHeld) => isHeld || withdrawn.abort(), ignore);
      const heartbeat = setInterval(checkLease, HEARTBEAT_MILLISECONDS);
      const result = await captureAsync(run(task, input, allowance, withdrawn.signal));
      clearInterval(heartbeat);
      running.delete(id);
      log(`${withdrawn.signal.aborted ? "dropped" : "finished"} ${task} ${id}`);
      if (!withdrawn.signal.aborted) await redis.set(keys.result(id), pack(result), "EX", KEPT_SECONDS);
    },
    { connection: redis, prefix, concurrency, ...STALLING },
  );
  await settingUp(server, worker.on("error", ignore).waitUntilReady());
  return async () => {
    await worker.close(redis.status !== "ready");
    listener.disconnect();
    redis.disconnect();
  };
}
