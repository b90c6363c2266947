/** A value's built-in type. Unlike `instanceof`, it holds for a value from another realm, such as a test runner's or a frame's. */
export const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isError = (value: unknown): value is Error => value instanceof Error || kindOf(value) === "Error";
