/** When each heuristic runs, and for how long. Together they take a share of the work, which goes mostly to those that succeed. */
import { MILLISECOND, type Steps } from "../../../core/work.js";
import type { Run } from "../run.js";
import { dive, locksOf, RULES } from "./dive.js";
import { newNeighbourhood, searchNeighbourhood } from "./neighbourhood.js";
import { Walk } from "./walk.js";

const SHARE = 0.12;
const SHARE_WITH_NO_POINT = 0.5;
/** A success takes this much of the work that a heuristic has had off its account. */
const REFUND = 0.7;

/** It runs from the solved relaxation, for about this much work, and says whether it found a better point. */
type Heuristic = { readonly run: (work: number) => Steps<boolean>; spent: number };

export class Heuristics {
  readonly #run: Run;
  readonly #dives: readonly Heuristic[];
  readonly #walk: Heuristic;
  readonly #rounded: Heuristic;
  readonly #agreed: Heuristic;
  readonly #started: number;
  #walker: Walk | undefined;
  #walkedFrom: Float64Array | undefined;

  constructor(run: Run) {
    const [rounded, agreed] = [newNeighbourhood(), newNeighbourhood()];
    const locks = locksOf(run);
    const heuristic = (own: Heuristic["run"]): Heuristic => ({ run: own, spent: 0 });
    this.#run = run;
    this.#dives = RULES.map((rule) => heuristic((work) => dive(run, locks, rule, (run.cutoff ? 1 : 4) * work)));
    this.#walk = heuristic((work) => this.#walkOn(work / 4));
    this.#rounded = heuristic((work) => searchNeighbourhood(run, rounded, undefined, work));
    this.#agreed = heuristic((work) => searchNeighbourhood(run, agreed, run.best, work));
    this.#started = run.budget.meter.work;
  }

  /** While a large root is still being solved, so that a limit finds a point. */
  *withoutRelaxation(work: number): Steps<void> {
    const isFirst = !this.#walker;
    this.#walker ??= new Walk(this.#run);
    if (isFirst) this.#walker.restart();
    yield* this.#walker.walk(work);
  }

  *beforeCuts(): Steps<void> {
    if (!this.#run.best) yield* this.#take(this.#dives[0]);
    if (!this.#run.cutoff) yield* this.#take(this.#walk);
  }

  *afterCuts(): Steps<void> {
    const run = this.#run;
    yield* this.#take(this.#dives[run.best ? 1 : 0]);
    if (!run.cutoff) yield* this.#take(this.#dives[1]);
    if (run.isPart) return;
    yield* this.#take(this.#rounded);
    if (run.best) yield* this.#take(this.#agreed);
    const all = this.#all();
    for (const heuristic of all) heuristic.spent = Math.min(heuristic.spent, (SHARE * this.#worked()) / all.length);
  }

  /** At a solved node. Says whether one ran, after which the simplex must solve the node again. */
  *atNode(): Steps<boolean> {
    const all = this.#all();
    const spent = all.reduce((sum, heuristic) => sum + heuristic.spent, MILLISECOND);
    if (spent > (this.#run.cutoff ? SHARE : SHARE_WITH_NO_POINT) * this.#worked()) return false;
    // The dives take turns, and count as one.
    const due = (heuristic: Heuristic): number =>
      heuristic.spent * (this.#dives.includes(heuristic) ? this.#dives.length : 1);
    yield* this.#take(
      all.reduce((best, other) => (due(other) < due(best) ? other : best)),
      1 / 4,
    );
    return true;
  }

  #all(): readonly Heuristic[] {
    return this.#run.isPart ? this.#dives : [...this.#dives, this.#walk, this.#rounded, this.#agreed];
  }

  #worked(): number {
    return this.#run.budget.meter.work - this.#started;
  }

  /** From the best point if that is new, and otherwise as it chances: from where it stood, or from the relaxation. */
  *#walkOn(work: number): Steps<boolean> {
    const { best, relaxation, random } = this.#run;
    const isStale = !this.#walker || best !== this.#walkedFrom;
    this.#walker ??= new Walk(this.#run);
    if (isStale || random() < 0.3) this.#walker.restart(isStale && best ? best : relaxation.simplex.values());
    const hasFound = yield* this.#walker.walk(work);
    this.#walkedFrom = this.#run.best;
    return hasFound;
  }

  /** Runs a heuristic from the solved relaxation, and brings that back. One that improves a point goes on while it succeeds. */
  *#take(heuristic: Heuristic, share = 1): Steps<void> {
    const run = this.#run;
    const { relaxation, domain, budget, lp } = run;
    const basis = relaxation.simplex.basis();
    const work = 5 * MILLISECOND + 1000 * lp.rows.index.length + (share * this.#worked()) / 3;
    for (let goesOn = true; goesOn; ) {
      const started = budget.meter.work;
      const succeeded = yield* heuristic.run(work);
      relaxation.enter(domain, basis);
      const isOpen = (yield* relaxation.solve()) === "optimal" && relaxation.simplex.objective() < run.tie;
      heuristic.spent = (heuristic.spent + budget.meter.work - started) * (succeeded ? 1 - REFUND : 1);
      goesOn = succeeded && isOpen && heuristic === this.#agreed;
    }
  }
}
