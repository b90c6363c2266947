/** Memory for one job. Its size is fixed when it opens, so views of it never go stale. Pages cost nothing until they are touched. */

import { type Budget, requireMemory } from "../budget.js";
import { LimitError } from "../errors.js";
import type { Host } from "./load.js";
import { acquire, type Loan, lend, MAX_PAGES, PAGE, putBack } from "./memories.js";

interface ArrayType<View> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): View;
}

export interface Workspace<Kernels> {
  readonly kernels: Kernels;
  readonly memory: WebAssembly.Memory;
  /** `tick` spends from the budget. */
  readonly host: Host;
  /**
   * Sets the host's `report`. V8 takes a function that is written straight into a property to be long-lived, and then keeps
   * all that it refers to until the next full collection. That halved the rate of small solves.
   */
  onReport(listener: Host["report"]): void;
  /** The address of `bytes` bytes, aligned to 16. They hold whatever the last job left. */
  allocate(bytes: number): number;
  /** A new array of zeros. Its `byteOffset` is its address. */
  array<View extends { fill(value: never): unknown }>(type: ArrayType<View>, length: number): View;
  /** Gives the memory up; no view or address of it may be used again. */
  release(): void;
  /** Leaves a shared memory to its readers, on any thread. The last of them may `giveBack` the loan. */
  lend(): Loan;
}

/** The first page holds the module's constants; a second covers the padding of up to 4096 allocations. */
const OVERHEAD = 2 * PAGE;
/** The most that one workspace can hold. */
export const MAX_WORKSPACE = PAGE * MAX_PAGES - 2 * OVERHEAD;
/** Room for `bytes` bytes of arrays. `Kernels` is the caller's description of the exports that it will use. */
export function openWorkspace<Kernels>(bytes: number, budget: Budget, shared = false): Workspace<Kernels> {
  requireMemory(budget, bytes);
  if (bytes > MAX_WORKSPACE)
    throw new LimitError("memory", "This needs more than the 4 GiB that WebAssembly addresses");
  const size = bytes + OVERHEAD;
  const instance = acquire(size, shared, budget);
  const { memory, host } = instance;
  const { buffer } = memory;
  let top = PAGE;
  let released = false;
  const allocate = (count: number): number => {
    const address = top;
    top += Math.ceil(count / 16) * 16;
    if (top > size) throw new Error(`A workspace of ${bytes} bytes was overdrawn`);
    return address;
  };
  return {
    kernels: instance.kernels as Kernels,
    memory,
    host,
    onReport(listener) {
      host.report = listener;
    },
    allocate,
    array(type, length) {
      const view = new type(buffer, allocate(length * type.BYTES_PER_ELEMENT), length);
      const wide = view instanceof BigInt64Array || view instanceof BigUint64Array;
      view.fill((wide ? 0n : 0) as never);
      return view;
    },
    release() {
      if (released) return;
      released = true;
      putBack(instance);
    },
    lend: () => lend(instance, new Int32Array(buffer, allocate(4), 1).fill(0)),
  };
}
