/** Zeroes a stretch of memory, within the budget, and over threads if the memory is shared. */
import type { Budget, Task } from "../exact/budget.js";

type Stretch = { readonly memory: WebAssembly.Memory; readonly from: number; readonly to: number };

const CHUNK_BYTES = 2 ** 20;

export const clearTask: Task<Stretch, void> = {
  name: "clear",
  local: true,
  run({ memory, from, to }, budget) {
    for (let at = from; at < to; at += CHUNK_BYTES) {
      budget.check();
      new Uint8Array(memory.buffer, at, Math.min(CHUNK_BYTES, to - at)).fill(0);
    }
  },
};

export function clear(
  memory: WebAssembly.Memory,
  address: number,
  bytes: number,
  threads: number,
  budget: Budget,
): void {
  const cut = (part: number): number => address + Math.floor((bytes * part) / threads);
  const stretches = Array.from({ length: threads }, (_, part) => ({ memory, from: cut(part), to: cut(part + 1) }));
  if (threads === 1) clearTask.run(stretches[0], budget);
  else budget.executor.map(clearTask, stretches, budget);
}
