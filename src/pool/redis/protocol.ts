/**
 * Jobs and tasks over BullMQ, for more than one machine. They travel as V8's serialisation, which keeps bigints, on a queue
 * named for the release, so workers of another release never see them. A task whose worker dies is run again by another,
 * and its result is taken once.
 */
import { deserialize, serialize } from "node:v8";
import type { Allowance } from "../runtime.js";

/** `lease` is a key that the client keeps renewing. Once it has lapsed, nobody is waiting for the result. */
export type Order = { readonly input: unknown; readonly allowance: Allowance; readonly lease: string };

/** In place of a result: the task was given up, and a client that still wants it must send it again. */
export const DROPPED = "";

/** Clients and workers look after their tasks this often. */
export const BEAT_MILLISECONDS = 1000;

export const pack = (value: unknown): string => serialize(value).toString("base64");
export const unpack = <Value>(text: string): Value => deserialize(Buffer.from(text, "base64"));
export const withdrawals = (queue: string): string => `${queue}:withdrawn`;
export const ignore = (): void => {};
