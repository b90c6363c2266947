/** Sends tasks to the workers behind Redis, and keeps watch on a server that may freeze, or restart and forget them. */

import { randomUUID } from "node:crypto";
import { InputError, LimitError } from "../../core/errors.js";
import { type Captured, unwrap } from "../captured.js";
import type { Remote } from "../runtime.js";
import { onAbort } from "../signals.js";
import { connect, libraries, settingUp } from "./connect.js";
import { HEARTBEAT_MILLISECONDS, ignore, KEPT_SECONDS, pack, queueKeys, type RedisOrder, unpack } from "./protocol.js";
import { serverAt } from "./url.js";

const RECONNECTS = 10;
/** After `late` heartbeats with no answer, tasks whose time is up are ended. After `lost`, the server counts as lost. */
const MISSED_HEARTBEATS = { late: 2, lost: 8 };
const LEASE_MILLISECONDS = 5000;
const MOST_SENDINGS = 5;
const KEPT = { age: KEPT_SECONDS };
/** How long a client that is closing waits for the server to remove its tasks. */
const CLOSING_MILLISECONDS = 2000;

interface Pending {
  /** When its time would be up, had a worker taken it at once. */
  readonly deadline: number;
  isSent: boolean;
  /** The result is null if the task was given up or lost. */
  resolve(result: string | null): void;
  reject(error: unknown): void;
}

export interface Client extends Remote {
  /** How many worker processes were listening when it connected. */
  readonly workers: number;
  close(): Promise<void>;
}

export async function openClient(url: string, name: string): Promise<Client> {
  const server = serverAt(url);
  const keys = queueKeys(server, name);
  const redis = await connect(server, RECONNECTS);
  const { Queue, QueueEvents } = await libraries();
  const base = { connection: redis, prefix: server.prefix };
  const queue = new Queue<string, void>(name, base).on("error", ignore);
  const lease = queue.toKey(`client:${randomUUID()}`);
  const renew = (): Promise<unknown> => redis.set(lease, 1, "PX", LEASE_MILLISECONDS);
  // Listening from a known event, and not from "now", leaves no gap in which a quick result could be missed.
  const lastEvent = redis.xrevrange(queue.keys.events, "+", "-", "COUNT", 1);
  // Some hosted servers refuse the command that counts the workers.
  const workerCount = queue.getWorkersCount().catch(() => 1);
  const [[last], workers] = await settingUp(server, Promise.all([lastEvent, workerCount, renew()]));
  const events = new QueueEvents(name, { ...base, lastEventId: last?.[0] ?? "0-0" }).on("error", ignore);
  const pending = new Map<string, Pending>();
  const removals = new Set<Promise<unknown>>();
  let lost: InputError | undefined;
  const lose = (): void => {
    lost = new InputError(`The connection to Redis at ${server.address} was lost`);
    for (const { reject } of pending.values()) reject(lost);
  };
  redis.on("end", lose);
  const collect = async (jobId: string): Promise<void> => {
    const task = pending.get(jobId);
    if (!task) return;
    const refuse = ({ message }: Error) =>
      task.reject(lost ?? new InputError(`Redis refused to give a result: ${message}`));
    await redis.get(keys.result(jobId)).then(task.resolve, refuse);
  };
  events.on("completed", ({ jobId }) => collect(jobId));
  events.on("failed", ({ jobId, failedReason }) =>
    pending.get(jobId)?.reject(new Error(`A Redis task failed: ${failedReason}`)),
  );

  /** A server that has restarted may have lost a task, or the event of its end. */
  const lookUp = async ([jobId]: [string, Pending]): Promise<void> => {
    const [known, finished] = await redis.hmget(queue.toKey(jobId), "name", "finishedOn");
    if (known === null || finished !== null) await collect(jobId);
  };
  // Heartbeats are counted, not timed, so that a client that was suspended does not blame the server.
  let missed = 0;
  const heartbeat = setInterval(() => {
    if (missed++ === 0) {
      const lookUps = [...pending].filter(([, { isSent }]) => isSent).map(lookUp);
      Promise.allSettled([renew(), ...lookUps]).then(() => (missed = 0));
    }
    if (missed > MISSED_HEARTBEATS.lost) lose();
    for (const { deadline, reject } of missed > MISSED_HEARTBEATS.late ? pending.values() : [])
      if (performance.now() > deadline) reject(new LimitError("time"));
  }, HEARTBEAT_MILLISECONDS).unref();

  const removeTask = (jobId: string): void => {
    // A job that cannot be removed is running, and its worker is told to stop. If that is refused, the lease will lapse.
    const removal = queue
      .remove(jobId)
      .then((removed) => removed || redis.publish(keys.withdrawals, jobId))
      .finally(() => redis.del(keys.result(jobId)))
      .catch(ignore)
      .finally(() => removals.delete(removal));
    removals.add(removal);
  };

  async function send(task: string, order: RedisOrder, signal: AbortSignal): Promise<string | null> {
    if (lost || signal.aborted) throw lost ?? new LimitError("abort");
    const jobId = randomUUID();
    const ignoreSignal = onAbort(signal, () => pending.get(jobId)?.reject(new LimitError("abort")));
    try {
      return await new Promise<string | null>((resolve, reject) => {
        const own = { deadline: performance.now() + order.allowance.milliseconds, isSent: false, resolve, reject };
        pending.set(jobId, own);
        queue.add(task, pack(order), { jobId, removeOnComplete: KEPT, removeOnFail: KEPT }).then(
          () => (own.isSent = true),
          (error) => reject(lost ?? new InputError(`Redis refused a task: ${error.message}`)),
        );
      });
    } finally {
      pending.delete(jobId);
      ignoreSignal();
      removeTask(jobId);
    }
  }

  return {
    workers,
    async run(task, input, allowance, signal) {
      for (let sent = 0; sent < MOST_SENDINGS; sent++) {
        if (sent > 0) renew().catch(ignore);
        const result = await send(task, { input, allowance, lease }, signal);
        if (result !== null) return unwrap(unpack<Captured<unknown>>(result));
      }
      throw new InputError(`Redis at ${server.address} has lost a task ${MOST_SENDINGS} times`);
    },
    async close() {
      clearInterval(heartbeat);
      for (const [jobId] of pending) removeTask(jobId);
      const closing = Promise.all(removals).then(() => Promise.all([redis.del(lease), events.close(), queue.close()]));
      const patience = new Promise((resolve) => setTimeout(resolve, CLOSING_MILLISECONDS).unref());
      if (!lost && missed <= MISSED_HEARTBEATS.late) await Promise.race([closing.catch(ignore), patience]);
      redis.disconnect();
    },
  };
}
