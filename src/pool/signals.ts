/** Any number of jobs may share one signal. Node warns of an eleventh listener, so they share one listener too. */
const listeners = new WeakMap<AbortSignal, Set<() => void>>();

function listenersOf(signal: AbortSignal): Set<() => void> {
  const known = listeners.get(signal);
  if (known) return known;
  const all = new Set<() => void>();
  listeners.set(signal, all);
  const tellAll = (): void => {
    for (const listener of all) listener();
  };
  signal.addEventListener("abort", tellAll, { once: true });
  return all;
}

/** Calls `listener` on an abort; at once, if there has been one. Returns a function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  const all = signal && listenersOf(signal).add(listener);
  return () => void all?.delete(listener);
}
