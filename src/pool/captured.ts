/** A value or an error as plain data, since a structured clone keeps neither an error's class nor its fields. */
import { InputError, type Limit, LimitError } from "../core/errors.js";
import { isError } from "../core/kind.js";
import { ParseError } from "../formats/errors.js";

export type Captured<Value> = { readonly value: Value } | { readonly failure: Failure };

type Failure =
  | { readonly kind: "limit"; readonly message: string; readonly limit: Limit }
  | { readonly kind: "parse"; readonly reason: string; readonly place: Pick<ParseError, "file" | "line" | "path"> }
  | { readonly kind: "input" | "fault"; readonly message: string; readonly stack?: string };

function failureOf(error: unknown): Failure {
  if (error instanceof LimitError) return { kind: "limit", message: error.message, limit: error.limit };
  if (error instanceof ParseError) {
    const { reason, file, line, path } = error;
    return { kind: "parse", reason, place: { file, line, path } };
  }
  if (error instanceof InputError) return { kind: "input", message: error.message };
  const { message, stack } = isError(error) ? error : new Error(String(error));
  return { kind: "fault", message, stack };
}

function errorOf(failure: Failure): Error {
  if (failure.kind === "limit") return new LimitError(failure.limit, failure.message);
  if (failure.kind === "parse") return new ParseError(failure.reason, failure.place);
  if (failure.kind === "input") return new InputError(failure.message);
  return Object.assign(new Error(failure.message), { stack: failure.stack });
}

export function capture<Value>(work: () => Value): Captured<Value> {
  try {
    return { value: work() };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

export const captureAsync = <Value>(work: Promise<Value>): Promise<Captured<Value>> =>
  work.then(
    (value) => ({ value }),
    (error) => ({ failure: failureOf(error) }),
  );

export function unwrap<Value>(result: Captured<Value>): Value {
  if ("failure" in result) throw errorOf(result.failure);
  return result.value;
}
