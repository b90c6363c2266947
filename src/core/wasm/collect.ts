/**
 * Gives memory back. Only the garbage collector frees a WebAssembly memory, and a shared one puts no pressure on it, so a
 * quiet thread could hold gigabytes of them for ever. An ArrayBuffer does press, and costs nothing while it is untouched.
 */
import { after } from "../clock.js";

/** V8 starts a collection, or advances one, for each 64 MiB of new buffers. */
const PRESSURE_BYTES = 65 * 2 ** 20;

function press(times: number): void {
  try {
    Array.from({ length: times }, () => new ArrayBuffer(PRESSURE_BYTES));
  } catch {
    // An allocation is refused only after a full collection.
  }
}

/** Hurries a full collection, which on a small heap is over when this returns. */
export const collect = (): void => press(4);

/** Runs `work` on a timer that holds no process open. */
export const later = (work: () => void, milliseconds = 0): void => void after(milliseconds, work);

const SETTLE_MILLISECONDS = 400;
let cancelSettling = (): void => {};

/**
 * Collects once more, when nothing has called this for a while. A collection that was under way when a memory was let go has
 * already marked it, and on a quiet thread no other would follow.
 */
function collectWhenQuiet(): void {
  cancelSettling();
  cancelSettling = after(SETTLE_MILLISECONDS, collect);
}

/** For a worker that has just let go of shared memory: on the next turn, and again when it is quiet. */
export function collectTwice(): void {
  later(collect);
  collectWhenQuiet();
}

/** This much garbage is worth the pause of a full collection. */
const URGENT_BYTES = 2 ** 29;

let owed = 0;

/** Notes bytes that the collector cannot see. Once they add up, it is started on a later turn, mostly at its own pace. */
export function owe(bytes: number): void {
  owed += bytes;
  if (owed < PRESSURE_BYTES / 2) return;
  owed = 0;
  later(bytes < URGENT_BYTES ? () => press(1) : collect);
  collectWhenQuiet();
}
