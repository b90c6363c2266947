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
