/**
 * Real time. An application's tests may replace `performance`, `process.hrtime` and the timers, before or after they import
 * us. A fake clock may never reach a deadline, and a fake timer may never fire, so the library uses these in their place.
 */

function chooseClock(): () => number {
  // Fake timers leave the uptime alone. A bundler's stand-in for `process` lacks it, or always gives 0.
  const uptime = globalThis.process?.uptime;
  if (uptime?.() > 0) return () => 1000 * uptime();
  if (String(performance.now).includes("[native code]")) return performance.now.bind(performance);
  return () => new Event("").timeStamp;
}

/** Milliseconds, on a clock that never goes back. Threads need not agree on it, so send them the time that is left. */
export const now: () => number = chooseClock();

/** Most calls have no deadline, and reading the clock for those would slow a small solve. */
export const hasPassed = (deadline: number): boolean => deadline !== Number.POSITIVE_INFINITY && now() >= deadline;

/** Node fires a timer at once if it is set for longer than this. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Calls `work` after a delay, which holds no process open and may be infinite. Returns a function that cancels it. */
export function after(milliseconds: number, work: () => void): () => void {
  if (milliseconds > LONGEST_TIMER) return () => {};
  // Old releases of jsdom lack this method.
  if (!AbortSignal.timeout) return clearTimeout.bind(undefined, setTimeout(work, milliseconds));
  const timeout = AbortSignal.timeout(Math.max(0, Math.ceil(milliseconds)));
  timeout.addEventListener("abort", work, { once: true });
  return () => timeout.removeEventListener("abort", work);
}

/** Each message has a new channel, because Node delivers up to a thousand on one channel before its event loop turns. */
function byMessage(work: () => void): void {
  // jsdom hides Node's MessageChannel.
  const Channel = globalThis.MessageChannel ?? process.getBuiltinModule("worker_threads").MessageChannel;
  const { port1, port2 } = new Channel();
  port1.onmessage = () => {
    port1.close();
    work();
  };
  port2.postMessage(0);
}

/** A fake may have the name and the properties of the real one, but Node does not list what it schedules. */
function hasRealImmediate(): boolean {
  if (!globalThis.setImmediate || !globalThis.process?.getActiveResourcesInfo) return false;
  const before = process.getActiveResourcesInfo().length;
  const probe = setImmediate(() => {});
  const isListed = process.getActiveResourcesInfo().length > before;
  clearImmediate(probe);
  return isListed;
}

/** Calls `work` once the event loop has had a turn. */
export const soon: (work: () => void) => void = hasRealImmediate() ? setImmediate : byMessage;
