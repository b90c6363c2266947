/** The build gives these timers to piscina in place of the globals, which an application's tests may have faked. */
import { after } from "../core/clock.js";

type Timer = { readonly cancel: () => void; unref(): Timer };

export function setTimeout(work: () => void, milliseconds: number): Timer {
  const timer: Timer = { cancel: after(milliseconds, work), unref: () => timer };
  return timer;
}

export const clearTimeout = (timer: Timer): void => timer.cancel();

export const queueMicrotask = (work: () => void): void => void Promise.resolve().then(work);
