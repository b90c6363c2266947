/** Memories with their kernels. One that is put back serves the next job, which saves the instantiation and the page faults. */
import { type Budget, spend } from "../budget.js";
import { LimitError } from "../errors.js";
import { warnOnce } from "../host.js";
import { collect, later, owe } from "./collect.js";
import { type Host, instantiate, isShared } from "./load.js";

/** A flag inside a shared memory that one thread has lent to others, which they set when they have done with it. */
export type Loan = Int32Array;

/** Ends a loan. If the lending thread soon needs another shared memory, it reuses this one. */
export const giveBack = (loan: Loan): void => void Atomics.store(loan, 0, 1);

/** The kernels over a memory, with the host that they call. */
export interface Instance<Kernels> {
  readonly kernels: Kernels;
  readonly memory: WebAssembly.Memory;
  readonly host: Host;
}

export const PAGE = 2 ** 16;
export const MAX_PAGES = 2 ** 16;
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

export function putBack(instance: Instance<unknown>): void {
  Object.assign(instance.host, idle);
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

/** Lends a shared memory to the threads that read it. It is not reused unless they give it back. */
export function lend(instance: Instance<unknown>, loan: Loan): Loan {
  Object.assign(instance.host, idle);
  lent = { instance, loan };
  tidyLater();
  return loan;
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

export function acquire(bytes: number, shared: boolean, budget: Budget): Instance<unknown> {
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
