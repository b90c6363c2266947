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
 * Where a task's result waits for its client. BullMQ would copy a returned one into its stream of events, and keep it there.
 * A task that has ended with no result was given up, and a client that still wants it must send it again.
 */
export const resultKey = ({ prefix }: Server, queue: string, jobId: string): string =>
  `${prefix}:${queue}:result:${jobId}`;

/** Clients and workers look after their tasks this often. */
export const HEARTBEAT_MILLISECONDS = 1000;

export const pack = (value: unknown): string => serialize(value).toString("base64");
export const unpack = <Value>(text: string): Value => deserialize(Buffer.from(text, "base64"));
export const withdrawals = ({ prefix }: Server, queue: string): string => `${prefix}:${queue}:withdrawn`;
export const ignore = (): void => {};
