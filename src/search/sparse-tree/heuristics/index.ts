/** When each heuristic runs, and for how long. Together they take a share of the work, which goes mostly to those that succeed. */
import { MILLISECOND, type Steps } from "../../../core/work.js";
import type { SparseMip } from "../mip.js";
import { DIVE_RULES, dive, locksOf } from "./dive.js";
import { FeasibilityJump } from "./jump.js";
import { FIRST_FIXING_RATE, searchNeighbourhood } from "./neighbourhood.js";

const SHARE = 0.12;
const SHARE_WITH_NO_POINT = 0.5;
/** When a heuristic finds a better point, this share of the work that it has been charged is forgiven. */
const REFUND = 0.7;

/** `search` starts from the solved relaxation, takes about that much work, and returns whether it found a better point. */
type Heuristic = { readonly search: (work: number) => Steps<boolean>; spent: number };

export class Heuristics {
  readonly #mip: SparseMip;
  readonly #dives: readonly Heuristic[];
  readonly #jump: Heuristic;
  readonly #rens: Heuristic;
  readonly #rins: Heuristic;
  readonly #started: number;
  #jumper: FeasibilityJump | undefined;
  #jumpedFrom: Float64Array | undefined;

  constructor(mip: SparseMip) {
    const [rensRate, rinsRate] = [{ share: FIRST_FIXING_RATE }, { share: FIRST_FIXING_RATE }];
    const locks = locksOf(mip);
    const heuristic = (search: Heuristic["search"]): Heuristic => ({ search, spent: 0 });
    this.#mip = mip;
    this.#dives = DIVE_RULES.map((rule) => heuristic((work) => dive(mip, locks, rule, (mip.cutoff ? 1 : 4) * work)));
    this.#jump = heuristic((work) => this.#continueJump(work / 4));
    this.#rens = heuristic((work) => searchNeighbourhood(mip, rensRate, work));
    this.#rins = heuristic((work) => searchNeighbourhood(mip, rinsRate, work, mip.best));
    this.#started = mip.budget.meter.work;
  }

  /** Runs feasibility jump while a large root LP is still being solved, so that a solve that hits its limit may have a point. */
  *withoutRelaxation(work: number): Steps<void> {
    const isFirst = !this.#jumper;
    this.#jumper ??= new FeasibilityJump(this.#mip);
    if (isFirst) this.#jumper.restart();
    yield* this.#jumper.search(work);
  }

  *beforeCuts(): Steps<void> {
    if (!this.#mip.best) yield* this.#apply(this.#dives[0]);
    if (!this.#mip.cutoff) yield* this.#apply(this.#jump);
  }

  *afterCuts(): Steps<void> {
    const mip = this.#mip;
    yield* this.#apply(this.#dives[mip.best ? 1 : 0]);
    if (!mip.cutoff) yield* this.#apply(this.#dives[1]);
    if (mip.isSubMip) return;
    yield* this.#apply(this.#rens);
    if (mip.best) yield* this.#apply(this.#rins);
    const all = this.#all();
    for (const heuristic of all) heuristic.spent = Math.min(heuristic.spent, (SHARE * this.#worked()) / all.length);
  }

  /** At a solved node, runs the heuristic that is due, if any. After true, the simplex must solve the node again. */
  *atNode(): Steps<boolean> {
    const all = this.#all();
    const spent = all.reduce((sum, heuristic) => sum + heuristic.spent, MILLISECOND);
    if (spent > (this.#mip.cutoff ? SHARE : SHARE_WITH_NO_POINT) * this.#worked()) return false;
    // The dives take turns, and count as one.
    const due = (heuristic: Heuristic): number =>
      heuristic.spent * (this.#dives.includes(heuristic) ? this.#dives.length : 1);
    const next = all.reduce((best, other) => (due(other) < due(best) ? other : best));
    yield* this.#apply(next, 1 / 4);
    return true;
  }

  #all(): readonly Heuristic[] {
    return this.#mip.isSubMip ? this.#dives : [...this.#dives, this.#jump, this.#rens, this.#rins];
  }

  #worked(): number {
    return this.#mip.budget.meter.work - this.#started;
  }

  /** Feasibility jump starts from the best point if that is new. Otherwise it goes on, or at random starts from the LP's point. */
  *#continueJump(work: number): Steps<boolean> {
    const { best, relaxation, random } = this.#mip;
    const isStale = !this.#jumper || best !== this.#jumpedFrom;
    this.#jumper ??= new FeasibilityJump(this.#mip);
    if (isStale || random() < 0.3) this.#jumper.restart(isStale && best ? best : relaxation.simplex.values());
    const hasFound = yield* this.#jumper.search(work);
    this.#jumpedFrom = this.#mip.best;
    return hasFound;
  }

  /** Runs a heuristic from the solved relaxation, and then restores that. RINS is repeated for as long as it succeeds. */
  *#apply(heuristic: Heuristic, share = 1): Steps<void> {
    const mip = this.#mip;
    const { relaxation, domain, budget, lp } = mip;
    const basis = relaxation.simplex.basis();
    const work = 5 * MILLISECOND + 1000 * lp.rows.index.length + (share * this.#worked()) / 3;
    for (let goesOn = true; goesOn; ) {
      const started = budget.meter.work;
      const succeeded = yield* heuristic.search(work);
      relaxation.enter(domain, basis);
      const isOpen = (yield* relaxation.solve()) === "optimal" && relaxation.simplex.objective() < mip.tie;
      heuristic.spent = (heuristic.spent + budget.meter.work - started) * (succeeded ? 1 - REFUND : 1);
      goesOn = succeeded && isOpen && heuristic === this.#rins;
    }
  }
}
