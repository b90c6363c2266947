export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** The least of several times, with the last result. Noise only ever adds time. */
export async function bestOf<T>(
  repeats: number,
  work: () => T | Promise<T>,
): Promise<{ milliseconds: number; result: T }> {
  const start = performance.now();
  const result = await work();
  const milliseconds = performance.now() - start;
  if (repeats === 1) return { milliseconds, result };
  const rest = await bestOf(repeats - 1, work);
  return { ...rest, milliseconds: Math.min(milliseconds, rest.milliseconds) };
}

/** No time counts until its answer has been checked. */
export function requireSame(what: string, ...answers: unknown[]): void {
  if (new Set(answers.map(String)).size > 1) throw new Error(`${what}: the answers differ: ${answers.join(", ")}`);
}
