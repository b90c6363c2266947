/** The model, a file or an option is not acceptable. The message names the cause and the place. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** What stopped a computation before it had an answer. Only a solve that was given a gap stops at one. */
export type Limit = "time" | "memory" | "abort" | "gap";

/** A computation ran out of time or memory, or was aborted. */
export class LimitError extends Error {
  override readonly name: string = "LimitError";
  readonly limit: Limit;

  constructor(limit: Limit, message = limit === "abort" ? "Aborted" : `The ${limit} limit was reached`) {
    super(message);
    this.limit = limit;
  }
}

/** The result of `work`, or undefined if it runs out of memory. Other limits still throw. */
export function unlessOutOfMemory<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitError && error.limit === "memory") return undefined;
    throw error;
  }
}
