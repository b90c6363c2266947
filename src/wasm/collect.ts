/**
 * A WebAssembly memory is freed only by the garbage collector, and a shared one puts no pressure on it at all: a quiet thread
 * could hold gigabytes of them for ever. An ArrayBuffer does put pressure on it, and costs nothing until it is touched.
 */

/** V8 starts a collection, or advances one, for each 64 MiB of new buffers. */
const PRESSURE_BYTES = 65 * 2 ** 20;
const NUDGES = 4;

/** Prompts a full collection, which on a small heap is over when this returns. */
export function collect(): void {
  try {
    Array.from({ length: NUDGES }, () => new ArrayBuffer(PRESSURE_BYTES));
  } catch {
    // An allocation is refused only after a full collection.
  }
}

/** `collect`, once the caller's own references are gone. */
export function collectSoon(): void {
  setTimeout(collect).unref?.();
}
