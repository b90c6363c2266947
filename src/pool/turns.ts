/**
 * Shares the event loop. Short solves run on the calling thread, and a thousand of them in a row, awaited or not, would hold
 * it as surely as one long solve; so once a turn of the loop has had its share, the rest wait for the next, in order.
 */
import { now, soon } from "../core/clock.js";

const SHARE_MILLISECONDS = 4;

const waiting: (() => void)[] = [];
/** When this turn's first work began; undefined if it has had none. */
let began: number | undefined;

function hasRoom(): boolean {
  if (began !== undefined) return now() - began < SHARE_MILLISECONDS;
  began = now();
  soon(nextTurn);
  return true;
}

function nextTurn(): void {
  began = undefined;
  let served = 0;
  while (served < waiting.length && hasRoom()) waiting[served++]();
  waiting.splice(0, served);
}

/** Runs `work` at once if this turn of the event loop has time left, and otherwise on a later turn. */
export function inTurn<T>(work: () => T): Promise<T> {
  return new Promise((resolve, reject) => {
    const run = (): void => {
      try {
        resolve(work());
      } catch (error) {
        reject(error);
      }
    };
    if (waiting.length === 0 && hasRoom()) run();
    else waiting.push(run);
  });
}
