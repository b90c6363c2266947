/** A record from names to values, for JSON. Any name will do, `__proto__` included. */
export const named = (names: readonly string[], values: readonly string[]): Record<string, string> =>
  Object.fromEntries(names.map((name, k) => [name, values[k]]));
