/** When each heuristic runs, and for how long. Together they take a share of the work, which success raises. */
import { MILLISECOND, type Steps } from "../../exact/work.js";
import type { Run } from "../run.js";
import { dive, type Locks, locksOf, RULES } from "./dive.js";
import { searchNeighbourhood } from "./neighbourhood.js";

const SHARE = 0.08;
const SHARE_WITH_NO_POINT = 0.3;

export class Heuristics {
  readonly #run: Run;
  readonly #locks: Locks;
  /** The work that they have had, less what their successes have earned. */
  #spent = 0;
  #turn = 0;
  readonly #started: number;

  constructor(run: Run) {
    this.#run = run;
    this.#locks = locksOf(run);
    this.#started = run.budget.meter.work;
  }

  *beforeRoot(): Steps<void> {}

  *beforeCuts(): Steps<void> {
    if (!this.#run.cutoff || this.#run.isPart) yield* this.#fromHere(() => this.#dive(0));
  }

  *afterCuts(): Steps<void> {
    const run = this.#run;
    yield* this.#fromHere(() => this.#dive(0));
    if (!run.cutoff) yield* this.#fromHere(() => this.#dive(1));
    if (run.isPart) return;
    yield* this.#fromHere(() => searchNeighbourhood(run, false, this.#allowance()));
    if (run.best) yield* this.#fromHere(() => searchNeighbourhood(run, true, this.#allowance()));
    this.#spent = SHARE * this.#worked();
  }

  /** At a solved node. Says whether one ran, after which the simplex must solve the node again. */
  *atNode(): Steps<boolean> {
    const run = this.#run;
    if (this.#spent + MILLISECOND > (run.cutoff ? SHARE : SHARE_WITH_NO_POINT) * this.#worked()) return false;
    const turn = this.#turn++ % (RULES.length + (run.isPart ? 0 : 1));
    yield* this.#fromHere(() =>
      turn < RULES.length ? this.#dive(turn) : searchNeighbourhood(run, true, this.#allowance() / 2),
    );
    return true;
  }

  #worked(): number {
    return this.#run.budget.meter.work - this.#started;
  }

  #allowance(): number {
    return 10 * MILLISECOND + this.#worked() / 2 + 2000 * this.#run.lp.rows.index.length;
  }

  #dive(rule: number): Steps<boolean> {
    return dive(this.#run, this.#locks, RULES[rule], (this.#run.cutoff ? 1 : 4) * this.#allowance());
  }

  /** Runs a heuristic from the solved relaxation, and brings that back. */
  *#fromHere(heuristic: () => Steps<boolean>): Steps<void> {
    const { relaxation, domain, budget } = this.#run;
    const [basis, started] = [relaxation.simplex.basis(), budget.meter.work];
    const succeeded = yield* heuristic();
    if (process.env.DBG && !this.#run.isPart && (succeeded || this.#turn === 0))
      console.log(
        "heur",
        this.#turn,
        succeeded,
        this.#run.limit,
        ((budget.meter.work - started) / 1e6).toFixed(0),
        performance.now().toFixed(0),
      );
    relaxation.enter(domain, basis);
    yield* relaxation.solve();
    if (!succeeded) this.#spent += budget.meter.work - started;
  }
}
