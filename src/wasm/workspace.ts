/**
 * Memory for one job. Its size is fixed when it opens, so views of it never go stale. Pages cost nothing until they are
 * touched, and a released memory serves the next job, which saves both the instantiation and the page faults.
 */
import { type Budget, requireMemory, spend } from "../exact/budget.js";
import { LimitError } from "../exact/errors.js";
import { warnOnce } from "../exact/host.js";
import { collect, later, owe } from "./collect.js";
import { type Host, instantiate, isShared } from "./load.js";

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

/** Plain data: a flag in the memory itself. */
export type Loan = Int32Array;

/** If the lender soon needs another such memory, it then takes this one. */
export const giveBack = (loan: Loan): void => void Atomics.store(loan, 0, 1);

/** The kernels over a memory, with the host that they call. */
export interface Instance<Kernels> {
  readonly kernels: Kernels;
  readonly memory: WebAssembly.Memory;
  readonly host: Host;
}

const PAGE = 2 ** 16;
const MAX_PAGES = 2 ** 16;
/** The first page holds the module's constants; a second covers the padding of up to 4096 allocations. */
const OVERHEAD = 2 * PAGE;
/** The most that one workspace can hold. */
export const MAX_WORKSPACE = PAGE * MAX_PAGES - 2 * OVERHEAD;
/** A few spare memories up to this size are kept for good. One larger is kept for a moment, and then given back. */
export const KEPT_BYTES = 16 * 2 ** 20;
const KEPT_COUNT = 4;
const ROOM_TO_GROW = 8;
const LINGER_MILLISECONDS = 250;
/** A new large memory waits for a collection if this much may be garbage. */
const UNSWEPT_BYTES = 128 * 2 ** 20;

const kept: Instance<unknown>[] = [];
let large: Instance<unknown> | undefined;
let lent: { readonly instance: Instance<unknown>; readonly loan: Loan } | undefined;
/** The bytes of large memories made or dropped since the last collection. */
let unswept = 0;
let lingering = false;

const idle: Host = { tick: () => {}, report: () => 0 };

export const tickOf =
  (budget: Budget): Host["tick"] =>
  (work) =>
    spend(budget, work);

/** The kernels over a memory that another thread laid out. */
export function attach<Kernels>(memory: WebAssembly.Memory, budget: Budget): Instance<Kernels> {
  const host = { ...idle, tick: tickOf(budget) };
  return { memory, host, kernels: instantiate(memory, host) as Kernels };
}

const sizeOf = (instance?: Instance<unknown>): number => instance?.memory.buffer.byteLength ?? 0;

function dropLarge(): void {
  unswept += sizeOf(large);
  large = undefined;
}

function tidyLater(): void {
  if (lingering) return;
  lingering = true;
  later(() => {
    lingering = false;
    lent = undefined;
    dropLarge();
    owe(unswept);
    unswept = 0;
  }, LINGER_MILLISECONDS);
}

function takeSpare(bytes: number, shared: boolean): Instance<unknown> | undefined {
  if (bytes <= KEPT_BYTES && !shared) return kept.pop();
  tidyLater();
  if (lent && Atomics.load(lent.loan, 0) === 1) putBack(lent.instance);
  lent = undefined;
  if (large && isShared(large.memory) !== shared) dropLarge();
  // A far larger spare would pin all its pages for the sake of a few.
  const spare = sizeOf(large) <= 4 * Math.max(bytes, KEPT_BYTES) ? large : undefined;
  if (spare) large = undefined;
  else if (unswept >= UNSWEPT_BYTES) {
    collect();
    unswept = 0;
  }
  unswept += spare ? 0 : bytes;
  return spare;
}

function putBack(instance: Instance<unknown>): void {
  if (sizeOf(instance) <= KEPT_BYTES && !isShared(instance.memory)) {
    if (kept.length < KEPT_COUNT) kept.push(instance);
    return;
  }
  tidyLater();
  if (sizeOf(instance) < sizeOf(large)) unswept += sizeOf(instance);
  else {
    dropLarge();
    large = instance;
  }
}

/** Undefined if the system, or the memory's own maximum, refuses. */
function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if ((error as Error).name === "RangeError") return undefined;
    throw error;
  }
}

const NO_ADDRESSES =
  "the system refused a small WebAssembly memory, so a solve may stop as out of memory. Node reserves 10 GiB of addresses for " +
  "each, which `ulimit -v` counts. Lift that limit, or set NODE_OPTIONS=--disable-wasm-trap-handler";

function acquire(bytes: number, shared: boolean, budget: Budget): Instance<unknown> {
  const pages = Math.ceil(bytes / PAGE);
  const spare = takeSpare(bytes, shared);
  const missing = pages - sizeOf(spare) / PAGE;
  if (spare && (missing <= 0 || unlessRefused(() => spare.memory.grow(missing)))) {
    spare.host.tick = tickOf(budget);
    return spare;
  }
  // Some hosts reserve addresses for the whole of the maximum.
  const maximum = Math.min(MAX_PAGES, ROOM_TO_GROW * Math.max(pages, KEPT_BYTES / PAGE));
  const create = (): Instance<unknown> => attach(new WebAssembly.Memory({ initial: pages, maximum, shared }), budget);
  const instance = unlessRefused(create);
  if (instance) return instance;
  if (bytes <= KEPT_BYTES) warnOnce(NO_ADDRESSES);
  throw new LimitError("memory", `The system refused ${bytes} bytes`);
}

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
      Object.assign(host, idle);
      putBack(instance);
    },
    lend() {
      Object.assign(host, idle);
      lent = { instance, loan: new Int32Array(buffer, allocate(4), 1).fill(0) };
      tidyLater();
      return lent.loan;
    },
  };
}
