/**
 * Jobs and tasks over BullMQ, for more than one machine. They travel as V8's serialisation, which keeps bigints, on a queue
 * named for the release, so workers of another release never see them. A task whose worker dies is run again by another,
 * and its result is taken once.
 */
import { randomUUID } from "node:crypto";
import { deserialize, serialize } from "node:v8";
import type { Redis } from "ioredis";
import { InputError, LimitError } from "../exact/errors.js";
import { type Captured, captureAsync, unwrap } from "./captured.js";
import type { Allowance, Remote } from "./runtime.js";
import { onAbort } from "./signals.js";

type Order = { readonly input: unknown; readonly allowance: Allowance };

const CONNECT_MILLISECONDS = 2000;
/** A client gives up after this many tries to reconnect, half a second apart. A worker never does. */
const RECONNECTS = 10;
/** A worker that has not renewed its lock for this long is taken for dead. */
const LOCK_MILLISECONDS = 5000;
/** Results that no client has collected are dropped after this long. */
const KEPT = { age: 3600 };

const pack = (value: unknown): string => serialize(value).toString("base64");
const unpack = <Value>(text: string): Value => deserialize(Buffer.from(text, "base64"));
const ignore = (): void => {};
const withdrawals = (queue: string): string => `${queue}:withdrawn`;

/** The server's address, without the password that its URL may hold. */
function addressOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.hostname && /^rediss?:$/.test(parsed.protocol)) return parsed.host;
  throw new InputError("A Redis URL has the form redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE]");
}

async function libraries() {
  try {
    const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]);
    return { ...bullmq, Redis };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new InputError("Redis needs two more packages: npm install bullmq ioredis");
  }
}

async function connect(url: string, reconnects: number): Promise<Redis> {
  const address = addressOf(url);
  const { Redis } = await libraries();
  let reached = false;
  const retryStrategy = (tries: number): number | null => (reached && tries <= reconnects ? 500 : null);
  const redis = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null, retryStrategy });
  const timeout = AbortSignal.timeout(CONNECT_MILLISECONDS);
  try {
    await new Promise((resolve, reject) => {
      timeout.onabort = () => reject(new Error("it does not answer"));
      redis.on("error", reject).connect().then(resolve, reject);
    });
  } catch (error) {
    redis.disconnect();
    const { message, code } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot reach Redis at ${address}: ${message || code}`);
  }
  reached = true;
  return redis;
}

export interface Client extends Remote {
  /** How many worker processes were listening when it connected. */
  readonly workers: number;
  close(): Promise<void>;
}

export async function openClient(url: string, name: string): Promise<Client> {
  const redis = await connect(url, RECONNECTS);
  const { Queue, QueueEvents } = await libraries();
  const queue = new Queue<string, string>(name, { connection: redis }).on("error", ignore);
  const events = new QueueEvents(name, { connection: redis, lastEventId: await lastEvent(redis, queue.keys.events) });
  const pending = new Map<string, { resolve(result: string): void; reject(error: unknown): void }>();
  const chores = new Set<Promise<unknown>>();
  let lost: InputError | undefined;

  events.on("error", ignore);
  events.on("completed", ({ jobId, returnvalue }) => pending.get(jobId)?.resolve(returnvalue));
  events.on("failed", ({ jobId, failedReason }) =>
    pending.get(jobId)?.reject(new Error(`A Redis task failed: ${failedReason}`)),
  );
  redis.on("end", () => {
    lost = new InputError(`The connection to Redis at ${addressOf(url)} was lost`);
    for (const { reject } of pending.values()) reject(lost);
  });
  const tidy = (jobId: string): void => {
    // A job that cannot be removed is running, and its worker is told to stop.
    const removal = queue.remove(jobId).then((removed) => removed || redis.publish(withdrawals(name), jobId));
    const chore = removal.catch(ignore).finally(() => chores.delete(chore));
    chores.add(chore);
  };

  return {
    // Some hosted servers refuse the command that counts them.
    workers: await queue.getWorkersCount().catch(() => 1),
    async run(task, input, allowance, signal) {
      if (lost || signal.aborted) throw lost ?? new LimitError("abort");
      const jobId = randomUUID();
      const options = { jobId, removeOnComplete: KEPT, removeOnFail: KEPT };
      const added = queue.add(task, pack({ input, allowance } satisfies Order), options);
      const ignoreSignal = onAbort(signal, () => pending.get(jobId)?.reject(new LimitError("abort")));
      try {
        const result = await new Promise<string>((resolve, reject) => {
          pending.set(jobId, { resolve, reject });
          added.catch((error) => reject(lost ?? new InputError(`Redis refused a task: ${error.message}`)));
        });
        return unwrap(unpack<Captured<unknown>>(result));
      } finally {
        pending.delete(jobId);
        ignoreSignal();
        tidy(jobId);
      }
    },
    async close() {
      for (const [jobId] of pending) tidy(jobId);
      const closing = Promise.all(chores).then(() => Promise.all([events.close(), queue.close()]));
      const patience = new Promise((resolve) => setTimeout(resolve, CONNECT_MILLISECONDS).unref());
      if (!lost) await Promise.race([closing.catch(ignore), patience]);
      redis.disconnect();
    },
  };
}

/** Listening from a known event, and not from "now", leaves no gap in which a quick result could be missed. */
async function lastEvent(redis: Redis, stream: string): Promise<string> {
  const [last] = await redis.xrevrange(stream, "+", "-", "COUNT", 1);
  return last?.[0] ?? "0-0";
}

export interface Service {
  readonly concurrency: number;
  readonly run: Remote["run"];
  log(message: string): void;
}

/** Takes tasks from the queue. The function that it returns stops it, once those in hand are done. */
export async function openWorker(
  url: string,
  name: string,
  { concurrency, run, log }: Service,
): Promise<() => Promise<void>> {
  const redis = await connect(url, Number.POSITIVE_INFINITY);
  const { Worker } = await libraries();
  const running = new Map<string, AbortController>();
  const listener = redis.duplicate().on("error", ignore);
  listener.on("message", (_, jobId) => running.get(jobId)?.abort());
  await listener.subscribe(withdrawals(name));
  redis.on("reconnecting", () => log(`waiting for Redis at ${addressOf(url)}`));

  const worker = new Worker<string, string>(
    name,
    async ({ id = "", name: task, data }) => {
      const withdrawn = new AbortController();
      running.set(id, withdrawn);
      log(`started ${task} ${id}`);
      const { input, allowance } = unpack<Order>(data);
      const result = await captureAsync(run(task, input, allowance, withdrawn.signal));
      running.delete(id);
      log(`${withdrawn.signal.aborted ? "dropped" : "finished"} ${task} ${id}`);
      return pack(result);
    },
    { connection: redis, concurrency, lockDuration: LOCK_MILLISECONDS, stalledInterval: 1000, maxStalledCount: 3 },
  );
  await worker.on("error", ignore).waitUntilReady();
  return async () => {
    await worker.close(redis.status !== "ready");
    listener.disconnect();
    redis.disconnect();
  };
}
