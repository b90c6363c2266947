import { now } from "./clock.js";
import { LimitError } from "./errors.js";
import { MILLISECOND, type Steps } from "./work.js";

/** A function from plain data to plain data, which another thread or machine can look up by name and run. */
export interface Task<Input, Output> {
  readonly name: string;
  /** The input holds shared memory, so the task cannot leave this process. */
  readonly local?: boolean;
  run(input: Input, budget: Budget): Output;
}

/**
 * Runs tasks, side by side where it can. The call blocks, and the outputs come in the order of the inputs. Each task has the
 * budget's memory to itself, and a meter of its own: the caller counts their work, by an estimate or from their outputs.
 */
export interface Executor {
  /** How many local tasks can run at once. */
  readonly threads: number;
  map<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[], budget: Budget): Output[];
  /** Hands the tasks out, and returns at once; undefined if nobody can take them. At most `fitting` local ones run at a time. */
  start?<Input, Output>(
    task: Task<Input, Output>,
    inputs: readonly Input[],
    budget: Budget,
    fitting: number,
  ): Batch<Output> | undefined;
}

/** Tasks that are under way. */
export interface Batch<Output> {
  /** Blocks until this output is ready, and meanwhile runs any task that nobody has taken. */
  output(index: number): Output;
  /** Withdraws the tasks that are left. It must be called. */
  close(): void;
}

/** What a computation may spend: time, memory and threads. */
export interface Budget {
  /** Throws a LimitError once time is up or the caller has aborted. Every long loop calls it, or `spend`, each millisecond. */
  check(): void;
  /** The work counted so far. See work.ts. */
  readonly meter: { work: number };
  /** Bytes. */
  readonly memory: number;
  readonly executor: Executor;
}

/** A browser's worker can be aborted only by ending it. So a job hands this a function that gives its output so far. */
export type Watch<Output> = (soFar: () => Output) => void;

/** Is told of work that makes no choices, so that it can check the limits now and then. */
export type Pace = (work: number) => void;

export const DEFAULT_MEMORY = 2560 * 2 ** 20;

/** The same budget with a new meter, which starts from 0. */
export const metered = ({ check, memory, executor }: Budget): Budget => ({
  check,
  meter: { work: 0 },
  memory,
  executor,
});

/** Reading the clock takes as long as some of the pieces of work that are counted, so `spend` checks once in this much. */
const CHECKED_WORK = 2 ** 13;

/** Counts work. It checks the limits on the first call, and then each time that the meter passes a multiple of `CHECKED_WORK`. */
export function spend(budget: Budget, work: number): void {
  const before = budget.meter.work;
  budget.meter.work += work;
  // An estimate may have put the meter beyond the exact doubles, where small amounts no longer move it.
  const isMoving = before > 0 && before < budget.meter.work;
  if (!isMoving || Math.floor(before / CHECKED_WORK) !== Math.floor(budget.meter.work / CHECKED_WORK)) budget.check();
}

/** A `Pace` for work such as reading a file. It checks the limits after each half millisecond of work. */
export function pacer(budget: Pick<Budget, "check">): Pace {
  const unchecked = { work: 0 };
  return (work) => {
    unchecked.work += work;
    if (unchecked.work < MILLISECOND / 2) return;
    unchecked.work = 0;
    budget.check();
  };
}

export const inPlace: Executor = {
  threads: 1,
  map: (task, inputs, budget) => inputs.map((input) => task.run(input, metered(budget))),
};

export const unlimited: Budget = { check: () => {}, meter: { work: 0 }, memory: DEFAULT_MEMORY, executor: inPlace };

/** The same budget with a deadline, this many milliseconds from now. */
export function within(budget: Budget, milliseconds: number): Budget {
  if (milliseconds === Number.POSITIVE_INFINITY) return budget;
  const deadline = now() + milliseconds;
  const check = (): void => {
    budget.check();
    if (now() > deadline) throw new LimitError("time");
  };
  return { ...budget, check };
}

/** Throws before an allocation of `bytes` that the budget cannot afford. */
export function requireMemory(budget: Budget, bytes: number): void {
  if (bytes <= budget.memory) return;
  const mebibytes = (count: number): string => `${Math.ceil(count / 2 ** 20)} MiB`;
  throw new LimitError("memory", `This needs ${mebibytes(bytes)}, and the memory limit is ${mebibytes(budget.memory)}`);
}

/** The same budget, which now also stops as at a time limit once `allowance` more work has been counted. */
export function allowing(budget: Budget, allowance: number): Budget {
  const { meter, memory, executor } = budget;
  const end = meter.work + allowance;
  const check = (): void => {
    budget.check();
    if (meter.work > end) throw new LimitError("time");
  };
  return { check, meter, memory, executor };
}

/** Lets `run` spend at most `allowance` of work, and says whether it finished. The budget's own limits still throw. */
export function attempt(budget: Budget, allowance: number, run: (budget: Budget) => void): boolean {
  try {
    run(allowing(budget, allowance));
    return true;
  } catch (error) {
    if (!(error instanceof LimitError) || error.limit !== "time") throw error;
    budget.check();
    return false;
  }
}

/** Joins short steps into ones of `least` work or more. It returns their result, and their own work apart from other searches'. */
export function* paced<Result>(
  steps: Steps<Result>,
  least: number,
  { meter }: Budget,
): Steps<{ result: Result; work: number }> {
  try {
    for (let work = 0; ; ) {
      const before = meter.work;
      let step = steps.next();
      while (!step.done && meter.work - before < least) step = steps.next();
      work += meter.work - before;
      if (step.done) return { result: step.value, work };
      yield step.value;
    }
  } finally {
    steps.return(undefined as Result);
  }
}
