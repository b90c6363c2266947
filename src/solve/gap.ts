/** Stopping early: once the best point is proved to be within a share of the bound. */

import { LimitError } from "../core/errors.js";
import { compare, magnitude, multiply, type Rational, subtract } from "../core/rational.js";
import type { Lowered } from "../model/lower.js";
import type { Recorder } from "./recorder.js";

/** The recorder, which now throws once the objective and the bound differ by at most `share` of the larger in size. */
export function stoppingAt(share: Rational, recorder: Recorder, { objective }: Lowered): Recorder {
  const test = (): void => {
    const [cost, { bound }] = [recorder.cost(), recorder.checkpoint(false)];
    if (!cost || !bound || recorder.isClosed()) return;
    const ends = [objective(cost), objective(bound)];
    const [, larger] = ends.map(magnitude).sort(compare);
    if (compare(magnitude(subtract(ends[0], ends[1])), multiply(share, larger)) <= 0) throw new LimitError("gap");
  };
  return {
    ...recorder,
    keep(point) {
      recorder.keep(point);
      test();
    },
    raise(bound) {
      recorder.raise(bound);
      test();
    },
  };
}
