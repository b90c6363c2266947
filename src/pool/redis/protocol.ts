/**
 * Jobs and tasks over BullMQ, for more than one machine. They travel as V8's serialisation, which keeps bigints, on a queue
 * named for the release, so workers of another release never see them. A task whose worker dies is run again by another,
 * and its result is taken once.
 */
import { deserialize, serialize } from "node:v8";
import type { Allowance } from "../runtime.js";
import type { Server } from "./url.js";

/** `lease` is a key that the client keeps renewing. Once it has lapsed, nobody is waiting for the result. */
export type RedisOrder = { readonly input: unknown; readonly allowance: Allowance; readonly lease: string };

/** A result that no client has collected is dropped after this long. */
export const KEPT_SECONDS = 3600;

/**
 * Our own names beside BullMQ's. `withdrawals` is the channel on which a client tells workers to drop a task. `result` is the key
 * where a task's result waits, since BullMQ would copy a returned result into its stream of events and keep it there. A task that
 * has ended with no result was given up, and a client that still wants it must send it again.
 */
export const queueKeys = ({ prefix }: Server, queue: string) => ({
  withdrawals: `${prefix}:${queue}:withdrawn`,
  result: (jobId: string): string => `${prefix}:${queue}:result:${jobId}`,
});

/** This often, a client renews its lease and looks up its tasks, and a worker checks the leases of those that it runs. */
export const HEARTBEAT_MILLISECONDS = 1000;

export const pack = (value: unknown): string => serialize(value).toString("base64");
export const unpack = <Value>(text: string): Value => deserialize(Buffer.from(text, "base64"));
export const ignore = (): void => {};
