/** What a search must provide to be scheduled. Each search is listed in portfolio.ts. */
import type { ColumnBounds, Side } from "../core/program.js";
import type { Steps } from "../core/work.js";
import type { Knapsack } from "./knapsack/knapsack.js";
import type { Stage } from "./log.js";
import type { Problem } from "./problem.js";
import type { GroupRelaxation } from "./routes/relaxation.js";

/** What the searches of one program share. The LP and its level sets are bounded. */
export interface SharedState extends Problem {
  /** The bounds that the rows imply. */
  readonly box: ColumnBounds;
  /** A guess from the program's shape: how much likelier the group's searches are to finish than branching is. */
  groupOdds: number;
  /** The program as a knapsack, if it is one. */
  readonly knapsack?: Knapsack;
  /** The best bound that has been proved. */
  bound(): Side;
  /** Tries the searches that suit a node on one box, briefly. Says whether nothing below the cutoff is left in it. */
  searchNode(box: ColumnBounds): boolean;
  /** Set once the LP has been solved exactly. The searches for routes wait for it. */
  relaxation?: GroupRelaxation;
}

export interface SearchPlan {
  /** The work that its first step is expected to take. */
  readonly estimate: number;
  /** Its share of the work, against the others' weights, until its progress says more. */
  readonly weight: number;
  /** The steps return true once no point costs less than the cutoff, and false when the search can do no more. */
  readonly steps: Steps<boolean>;
}

export interface Search {
  /** Its name in `stats`. */
  readonly stage: Stage;
  /** Whether it starts quickly enough to be tried at the nodes of a branch and bound. */
  readonly suitsNodes: boolean;
  /** Undefined if the search does not apply yet. It is asked again whenever another search ends, which may have added to the state. */
  plan(state: SharedState): SearchPlan | undefined;
}
