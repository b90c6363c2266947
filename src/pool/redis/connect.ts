/** Opens a connection to Redis, and turns every failure to do so into an InputError. */
import type { Redis } from "ioredis";
import { InputError } from "../../core/errors.js";
import type { Server } from "./url.js";

export async function libraries(): Promise<typeof import("bullmq") & { readonly Redis: typeof Redis }> {
  try {
    const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]);
    return { ...bullmq, Redis };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new InputError("Redis needs two more packages: npm install bullmq ioredis");
  }
}

/** Awaits a step of setting up. If the server refuses it or does not answer in time, that is an InputError. */
export async function settingUp<Result>(server: Server, step: Promise<Result>): Promise<Result> {
  const { address, connectMilliseconds } = server;
  const timeout = AbortSignal.timeout(connectMilliseconds);
  const silence = new Promise<never>((_, reject) => {
    timeout.onabort = () => reject(new Error("it does not answer"));
  });
  try {
    return await Promise.race([step, silence]);
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    const hint = /^NOPERM.*channel/.test(message) ? "; its ACL needs allchannels" : "";
    throw new InputError(`Cannot reach Redis at ${address}: ${message || code}${hint}`);
  }
}

/** The first attempt must succeed. If the connection breaks later, it is tried again `reconnects` times, half a second apart. */
export async function connect(server: Server, reconnects: number): Promise<Redis> {
  const { Redis } = await libraries();
  let reached = false;
  const retryStrategy = (tries: number): number | null => (reached && tries <= reconnects ? 500 : null);
  const redis = new Redis({ ...server.options, lazyConnect: true, maxRetriesPerRequest: null, retryStrategy });
  try {
    const connected = new Promise((resolve, reject) => redis.on("error", reject).connect().then(resolve, reject));
    await settingUp(server, connected);
  } catch (error) {
    redis.disconnect();
    throw error;
  }
  reached = true;
  return redis;
}
