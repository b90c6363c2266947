/** The constants that decide which search gets the work and the memory. None of them affects what is proved. */
import { MICROSECOND, MILLISECOND } from "../core/work.js";

export const SCHEDULER = {
  /** Over this much work, the weights shift from the plans' guesses to what has been earned. Most solves end sooner. */
  learningWork: 40 * MILLISECOND,
  /** After `learningWork`, no weight is below this share of the greatest, so a wrong guess costs a bounded factor. */
  leastWeight: 1 / 16,
  /** What closing the gap adds to a search's weight, as a multiple of the greatest. It outweighs any guess. */
  reward: 3,
  /** The share of the gap that earns the whole reward. Past progress counts half as much each time the total work doubles. */
  fullProgress: 1 / 4,
  /** A better point counts for this much of a better bound: heuristics find them in searches that will never finish. */
  pointCredit: 1 / 4,
} as const;

/** How much likelier the group's searches are to finish than branching is, for each shape of program. See shape.ts. */
export const GROUP_ODDS = {
  /** A few equations with large coefficients: the LP's bound says next to nothing, and trees are astronomical. */
  equations: 32,
  /** A few inequalities in variables that range widely: the group's bound is nearly always the optimum. */
  wideVariables: 4,
  /** Many rows or small coefficients, but mostly equations that do more than count. */
  mostlyEquations: 2,
  /** A few inequalities in variables of a few values each: the bounds bind, and the group ignores them. */
  narrowVariables: 1 / 8,
  /** Anything else: the exact simplex is slow on many rows, and small coefficients give a small group with a weak bound. */
  otherwise: 1 / 16,
} as const;

/** Each search's share of the work, where the dense tree has weight 1. The searches for routes multiply theirs by the group's odds. */
export const WEIGHT = {
  /** The group's other searches wait for the relaxation. On a few rows it is cheap, and it may overturn the guessed odds. */
  groupRelaxation: (odds: number): number => (odds === GROUP_ODDS.narrowVariables ? 1 / 2 : odds),
  /** Where the table is the cheapest search to start, it is usually the whole proof. */
  routeTable: 1,
  /** Meeting in the middle proves most of the models in the benchmarks. */
  meetInTheMiddle: 1,
  /** Enumeration wins only on small groups whose basic variables' bounds bind. */
  routeEnumeration: 2 / 3,
  /** Up to two dozen dimensions, lattice branching is quick whatever the region's shape. Its tree grows steeply with more. */
  latticeBranching: (dimension: number): number => (dimension <= 24 ? 3 / 4 : dimension <= 32 ? 1 / 3 : 1 / 16),
  /** With no objective, pruned enumeration wins from about 50 columns up. An objective needs a full one, which seldom pays. */
  latticeEnumeration: (odds: number, hasObjective: boolean): number => (hasObjective ? odds / 4 : 4 * odds),
  /** Short lists of states end nearly every knapsack, but with no upper bounds the group is as quick. */
  knapsackStates: (hasUpperBounds: boolean): number => (hasUpperBounds ? 12 : 2),
  /** Where the lists of states have not soon ended a knapsack with upper bounds, the hulls are the likeliest to. */
  knapsackHulls: (hasUpperBounds: boolean): number => (hasUpperBounds ? 32 : 1),
  /** If few copies of the best item fit, Gomory's route seldom does, and the table of capacities is little larger than his. */
  knapsackTable: (copies: bigint): number => (copies < 16n ? 32 : 1),
  /** The ladder's last supergroup is exact whatever the shape, so it keeps a share where the odds are against the group. */
  supergroupLadder: (odds: number): number => Math.max(1 / 2, odds / 4),
  /** The sparse tree gains on the dense tree as the matrix gets sparser. */
  sparseTree: (cellsPerEntry: number): number => Math.min(16, Math.max(1 / 16, (cellsPerEntry / 50) ** 3)),
  /** The core heuristic finds points, and never a proof. */
  coreHeuristic: 1 / 4,
} as const;

/** Shares of the memory. The searches keep theirs between steps, so those that can run together add up to at most 1. */
export const MEMORY = {
  /** What a knapsack's own three searches get. The other searches share the rest as they would the whole. */
  knapsack: 3 / 4,
  /** How the three searches of a knapsack divide their memory. */
  knapsackTable: 1 / 12,
  knapsackStates: 1 / 4,
  knapsackHulls: 2 / 3,
  /** What the group's searches get. The two trees halve the rest, and need much of it only for many rows. */
  group: (odds: number): number => (odds <= GROUP_ODDS.otherwise ? 1 / 4 : 7 / 8),
  /** The share of the group's memory for each of the three lattice searches, whose trees are small. */
  lattice: 1 / 24,
  /** The share of the group's memory for tables. No search holds a table between its steps, so each can use all of this. */
  tables: 7 / 16,
  /** The share of the group's memory for tables and meeting in the middle together. */
  routes: 7 / 8,
} as const;

/** An unbounded knapsack of more capacity than this is better left to its group, whose order is one item's weight. */
export const LARGEST_CAPACITY = 2n ** 23n;

/** With more cells than this for each entry, a dense tableau is not worth its memory. */
export const SPARSEST_TABLEAU = 150;

/** A step that takes this many times its estimate is cut off, and announced again as this many times as long. */
export const PATIENCE = 4;

/** The core heuristic waits for about this much work, since a solve that ends sooner needs no early point. */
export const EARLY_POINT_WORK = 300 * MILLISECOND;

/** The most that the group's searches may spend on one node of the dense tree. A node that suits them takes far less. */
export const NODE_SEARCH_WORK = 2 * MILLISECOND;

/** The branching that a program of up to so many cells gets before anything else: about what presolve would take. */
export const FIRST_BRANCHING = {
  cells: 100_000,
  work: 0.3 * MILLISECOND,
  entryWork: 0.6 * MICROSECOND,
} as const;

/** The work that the lists of states get before the hulls start. Most knapsacks end within it, and the rest have a good point. */
export const STATES_FIRST_WORK = 15 * MILLISECOND;
