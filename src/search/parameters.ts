/** The constants that decide which search gets the work and the memory. None of them has a say in what is true. */
import { MICROSECOND, MILLISECOND } from "../core/work.js";

export const SCHEDULER = {
  /** Most solves are over within this much work, and on those the guess from the shape is all there is to go by. */
  learningWork: 40 * MILLISECOND,
  /** From then on, no weight is below this share of the greatest, so a wrong guess costs a bounded factor. */
  leastWeight: 1 / 16,
  /** What closing the gap adds to a search's weight, as a multiple of the greatest. It outweighs any guess. */
  reward: 3,
  /** The share of the gap that earns the whole reward. Credit halves each time the work doubles, so it must be kept up. */
  fullProgress: 1 / 4,
  /** A better point counts for this much of a better bound: heuristics find them in searches that will never finish. */
  pointCredit: 1 / 4,
  /** Resuming a search costs this, so that a step which counts no work of its own still takes its turn. */
  stepWork: 3 * MICROSECOND,
} as const;

/** The odds of the group's searches against branching. See shape.ts. */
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

/** The weights of the group's searches, which the odds multiply. Branching has weight 1. */
export const WEIGHT = {
  /** The others wait for it, so it has the odds themselves. On a few rows it is cheap, and it may overturn the guess. */
  relaxation: (odds: number): number => (odds === GROUP_ODDS.narrowVariables ? 1 / 2 : odds),
  /** Where its estimate is the least, its one table is usually the whole proof. */
  table: 1,
  /** It proves most of the models in the benchmarks. */
  sparse: 1,
  /** It wins only on small groups whose basic variables' bounds bind. */
  enumeration: 2 / 3,
  /** In two dozen dimensions the lattice is quick whatever the region's shape. Its tree grows steeply with more. */
  lattice: (dimension: number): number => (dimension <= 24 ? 3 / 4 : dimension <= 32 ? 1 / 3 : 1 / 16),
  /** With no objective its pruned tries win from about 50 columns up. With one it must exhaust, which seldom pays. */
  bkz: (odds: number, hasObjective: boolean): number => (hasObjective ? odds / 4 : 4 * odds),
  /** Not times the odds. Short lists end nearly every knapsack, but with no upper bounds the group is as quick. */
  states: (hasUpperBounds: boolean): number => (hasUpperBounds ? 12 : 2),
  /** Nor this. Where the lists of states have not soon ended a knapsack with bounds, these are the likeliest to. */
  hulls: (hasUpperBounds: boolean): number => (hasUpperBounds ? 32 : 1),
  /** Nor this. If few copies of the best item fit, Gomory's route seldom does, and this table is little larger than his. */
  unbounded: (copies: bigint): number => (copies < 16n ? 32 : 1),
  /** Its last rung is a proof whatever the shape, so it keeps a share where the odds are against the group. */
  ladder: (odds: number): number => Math.max(1 / 2, odds / 4),
  /** Not times the odds. Against branching on a dense tableau, it gains as the matrix gets sparser. */
  tree: (cellsPerEntry: number): number => Math.min(16, Math.max(1 / 16, (cellsPerEntry / 50) ** 3)),
  /** It finds points, and never a proof. */
  core: 1 / 4,
} as const;

/** Shares of the memory. The searches keep theirs between steps, so those that can run together add up to at most 1. */
export const MEMORY = {
  /** In a knapsack, for its own three searches. The others share the rest as they would the whole. */
  knapsack: 3 / 4,
  /** Of that: for each of the three. */
  unbounded: 1 / 12,
  states: 1 / 4,
  hulls: 2 / 3,
  /** The group's, of the whole. The two trees halve the rest, and need much of it only for many rows. */
  group: (odds: number): number => (odds <= GROUP_ODDS.otherwise ? 1 / 4 : 7 / 8),
  /** Of the group's: for each of the three lattice searches, whose trees are small. */
  lattice: 1 / 24,
  /** Of the group's: for tables, if one fits. They hold none between steps, so they all have the same share. */
  tables: 7 / 16,
  /** Of the group's: for tables and the sparse search together. */
  routes: 7 / 8,
} as const;

/** An unbounded knapsack of more capacity than this is better left to its group, whose order is one item's weight. */
export const LARGEST_CAPACITY = 2n ** 23n;

/** With more cells than this for each entry, a dense tableau is not worth its memory. */
export const SPARSEST_TABLEAU = 150;

/** A step that takes this many times its estimate is cut off, and announced again as this many times as long. */
export const PATIENCE = 4;

/** A solve that ends within this much work needs no early point. */
export const EARLY_POINT_WORK = 300 * MILLISECOND;

/** The most that the group's searches may spend on one node. With a cutoff, a node that suits them takes far less. */
export const NODE_WORK = 2 * MILLISECOND;

/** The branching that a program of up to so many cells gets before anything else: about what presolve would take. */
export const FIRST_BRANCHING = {
  cells: 100_000,
  work: 0.3 * MILLISECOND,
  entryWork: 0.6 * MICROSECOND,
} as const;

/** The work that the lists of states get before the hulls start. Most knapsacks end within it, and the rest have a good point. */
export const STATES_FIRST_WORK = 15 * MILLISECOND;
