import { LimitError } from "./errors.js";

/** A function from plain data to plain data, which another thread or machine can look up by name and run. */
export interface Task<Input, Output> {
  readonly name: string;
  /** The input holds shared memory, so the task cannot leave this process. */
  readonly local?: boolean;
  run(input: Input, budget: Budget): Output;
}

/** Runs tasks, side by side where it can. The call blocks, and the outputs come in the order of the inputs. */
export interface Executor {
  /** How many local tasks can run at once. */
  readonly threads: number;
  map<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[], budget: Budget): Output[];
}

/** What a computation may spend: time, memory and threads. */
export interface Budget {
  /** Throws a LimitError once time is up or the caller has aborted. Every long loop calls it at least each millisecond. */
  check(): void;
  /** Bytes. */
  readonly memory: number;
  readonly executor: Executor;
}

export const DEFAULT_MEMORY = 2560 * 2 ** 20;

export const inPlace: Executor = {
  threads: 1,
  map: (task, inputs, budget) => inputs.map((input) => task.run(input, budget)),
};

export const unlimited: Budget = { check: () => {}, memory: DEFAULT_MEMORY, executor: inPlace };

/** `budget`, ending no later than `milliseconds` from now. */
export function within(budget: Budget, milliseconds: number): Budget {
  if (milliseconds === Number.POSITIVE_INFINITY) return budget;
  const deadline = performance.now() + milliseconds;
  const check = (): void => {
    budget.check();
    if (performance.now() > deadline) throw new LimitError("time");
  };
  return { check, memory: budget.memory, executor: budget.executor };
}

/** Throws before an allocation of `bytes` that the budget cannot afford. */
export function requireMemory(budget: Budget, bytes: number): void {
  if (bytes <= budget.memory) return;
  const mebibytes = (count: number): string => `${Math.ceil(count / 2 ** 20)} MiB`;
  throw new LimitError("memory", `This needs ${mebibytes(bytes)}, and the memory limit is ${mebibytes(budget.memory)}`);
}

/** Runs `work` for at most `milliseconds`, and says whether it finished. The budget's own limits still throw. */
export function attempt(budget: Budget, milliseconds: number, work: (budget: Budget) => void): boolean {
  try {
    work(within(budget, milliseconds));
    return true;
  } catch (error) {
    if (!(error instanceof LimitError) || error.limit !== "time") throw error;
    budget.check();
    return false;
  }
}
