/** The chooser: which searches a program gets, what each is expected to cost, and how much it is trusted. */
import { attempt, type Budget } from "../exact/budget.js";
import { bitLength, max } from "../exact/integer.js";
import type { Bounds, Program, Row, Side } from "../exact/program.js";
import { sparseRounds } from "../group/sparse.js";
import { fitsDense } from "../group/table.js";
import { branchAndBound } from "./branch/index.js";
import {
  ascentSearch,
  dualMilliseconds,
  enumerationSearch,
  type Summit,
  supergroupSearch,
  tableMilliseconds,
  tableSearch,
} from "./dense.js";
import { type Field, openField, type Standing } from "./field.js";
import { latticeMilliseconds, latticeSearch } from "./lattice/index.js";
import { scout } from "./lattice/scout.js";
import { noLog, type Stage } from "./log.js";
import { type Entrant, race } from "./race.js";
import type { Incumbent, Problem, Search } from "./search.js";

/** The searches run by turns, and keep their memory between them. */
const share = (budget: Budget, fraction: number): Budget => ({ ...budget, memory: budget.memory * fraction });

/** A search that ends sooner than this needs no early point. */
const SCOUT_AFTER_MILLISECONDS = 300;

function groupEntrants(field: Field, incumbent: Incumbent, handicap: number, goal: Problem): Entrant[] {
  const { corner, network, window } = field;
  const { log } = goal;
  const { order } = network.group;
  const budget = share(goal.budget, 7 / 8);
  const entrant = (stage: Stage, search: Search, estimate: number, doubt: number, next?: () => Entrant[]): Entrant[] =>
    goal.without.includes(stage)
      ? (next?.() ?? [])
      : [{ stage, search, estimate, handicap: handicap * doubt, successors: next }];

  const summit: Summit = {};
  const table = tableMilliseconds(order, corner.steps.length);
  const dual = dualMilliseconds(field, order);
  const afterTable = (): Entrant[] => [
    ...entrant("enumeration", enumerationSearch(field, summit, budget), 4 * table, 1.5),
    ...entrant("ascent", ascentSearch(field, summit, incumbent, budget), dual, 4, () =>
      entrant("supergroup", supergroupSearch(field, summit, incumbent, log, budget), dual, 8),
    ),
  ];
  // In a dozen dimensions the lattice is quick whatever the region's shape. Its tree grows steeply with more.
  const dimension = Math.min(corner.steps.length, 8 + bitLength(order));
  const [lattice, early] = [latticeSearch, scout].map((start) =>
    start(corner, order, window, log.nodes, share(goal.budget, 1 / 16)),
  );
  return [
    ...(fitsDense(order, 16, budget) ? entrant("table", tableSearch(field, budget), table, 1, afterTable) : []),
    ...entrant("sparse", sparseRounds(network, corner, window, budget), 0.2 + corner.steps.length / 1000, 1),
    ...entrant(
      "lattice",
      lattice,
      latticeMilliseconds(dimension, order) + corner.steps.length / 1000,
      dimension <= 12 ? 0.8 : dimension <= 40 ? 2 : 8,
    ),
    ...entrant("lattice", early, SCOUT_AFTER_MILLISECONDS / 4, 4),
  ];
}

/** Measured, roughly: the exact simplex, the corner and its group. */
const fieldMilliseconds = ({ rows: { length: m }, cost: { length: n } }: Program): number =>
  0.05 + m ** 3 / 2000 + (n * m * (m + 2)) / 3000;

const UNLIKELY = 1 / 16;

/**
 * How much likelier the group is to finish than branching is. Branching does well on many rows, and where small bounds and
 * inequalities leave it room; the group does well on equations that do more than count, or on variables that range widely.
 */
function groupAdvantage({ rows, cost }: Program, { lower, upper }: Bounds): number {
  const isNarrow = (j: number): boolean => (upper[j] ?? 9n) - (lower[j] ?? -9n) <= 3n;
  const exceeds = ({ coefficients }: Row, size: bigint): boolean => coefficients.some((a) => a > size || a < -size);
  const equations = rows.filter((row) => row.lower === row.upper && exceeds(row, 1n)).length;
  if (rows.length > 12 || !rows.every((row) => exceeds(row, 8n))) return 2 * equations > rows.length ? 2 : UNLIKELY;
  if (equations > 0) return 32;
  return cost.every((_, j) => isNarrow(j)) ? 1 / 8 : 4;
}

/** With a cutoff, a node's own corner leaves few routes, and listing them may be quicker than branching on. */
const NODE_MILLISECONDS = 2;
const AT_NODES: readonly Stage[] = ["branch", "lattice", "ascent", "supergroup"];

/** Searches one node's box by the group, if that is quick. What it proves holds for the box alone. */
function closeNode(goal: Problem, { lower, upper }: Bounds): boolean {
  const { program, incumbent, budget } = goal;
  if (incumbent.cutoff() === undefined) return false;
  const node = {
    program: { ...program, lower, upper },
    incumbent: { ...incumbent, raise: () => {} },
    log: noLog,
    without: AT_NODES,
  };
  let closed = false;
  attempt(budget, NODE_MILLISECONDS, (slice) => {
    closed = search({ ...node, budget: slice }, node.program);
  });
  return closed;
}

/**
 * Proves that no point costs less than the incumbent's cutoff, or returns false if no search has the memory to. The LP and
 * its level sets must be bounded.
 */
export function search(goal: Problem, box: Bounds): boolean {
  const { program, incumbent, budget, log } = goal;
  let bound: Side;
  const standing: Standing = {
    ...incumbent,
    bound: () => bound,
    raise(value) {
      bound = max(value, bound ?? value);
      incumbent.raise(value);
    },
  };
  const advantage = groupAdvantage(program, box);
  // The likelier side gets most of the memory.
  const groupShare = advantage < 1 ? 1 / 4 : 7 / 8;
  const groupGoal = { ...goal, budget: share(budget, groupShare) };
  const atNodes = advantage > UNLIKELY && !goal.without.includes("lp");

  let field: Field | "infeasible" | undefined;
  function* relax(): Search {
    const open = (slice: Budget): void => {
      field = openField(program, box, standing, slice);
    };
    for (
      let allowance = 10 * fieldMilliseconds(program) + 50;
      !attempt(groupGoal.budget, allowance, open);
      allowance *= 4
    ) {
      yield allowance;
    }
    if (typeof field === "object") log.group(field.network.group);
    return field === "infeasible";
  }

  const entrants: Entrant[] = [
    {
      stage: "lp",
      search: relax(),
      estimate: fieldMilliseconds(program),
      handicap: 1 / advantage,
      successors: () => (typeof field === "object" ? groupEntrants(field, standing, 1 / advantage, groupGoal) : []),
    },
    {
      stage: "branch",
      search: branchAndBound(program, standing, share(budget, 1 - groupShare), {
        onNodes: log.nodes,
        closeNode: atNodes ? (lower, upper) => closeNode(groupGoal, { lower, upper }) : undefined,
      }),
      estimate: 0.1 + (program.cost.length * program.rows.length) / 2000,
      handicap: 1,
    },
  ];
  const isOver = (): boolean => bound !== undefined && bound >= (incumbent.cutoff() ?? bound + 1n);
  return race(
    entrants.filter(({ stage }) => !goal.without.includes(stage)),
    isOver,
    log,
  );
}
