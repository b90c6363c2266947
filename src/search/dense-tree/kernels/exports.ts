/** The exports of assembly/search/dense-tree/index.ts. Each takes first the address of the block that holds its tree. */
export interface Kernels {
  branchOpen(at: number, columns: number, rows: number, ...capacities: number[]): void;
  branchStart(at: number, end: number): void;
  branchSetLimit(at: number, limit: number): void;
  branchSearch(at: number, work: number): number;
  branchClose(at: number): void;
  branchSplit(at: number, column: number, below: number): void;
  branchSuspend(at: number): void;
  branchCut(at: number, longest: number): number;
  branchPurgeCuts(at: number): void;
  branchDropCuts(at: number): void;
  branchHeuristic(at: number, kind: number, size: number): void;
  branchResume(at: number, afresh: boolean): void;
  branchOfferAbove(at: number, work: number): void;
  branchFigure(at: number, figure: number): number;
  branchBasis(at: number, places: number): void;
}

export const STATUSES = ["finished", "paused", "stuck", "out of memory", "offered"] as const;
export type Status = (typeof STATUSES)[number];

export const HEURISTIC = { dive: 0, core: 1, neighbourhood: 2 } as const;
export type Heuristic = keyof typeof HEURISTIC;

export const FIGURE = {
  bound: 0,
  rootBound: 1,
  nodes: 2,
  work: 3,
  subtreeWork: 4,
  rows: 5,
  limit: 6,
  freeColumns: 7,
} as const;

/** The words at the head of the block: where its used part ends, and the addresses of its arrays. */
export const FIELD = {
  top: 0,
  cost: 1,
  rootLower: 2,
  rootUpper: 3,
  start: 4,
  column: 5,
  entry: 6,
  scale: 7,
  priority: 8,
  lower: 9,
  upper: 10,
  point: 11,
} as const;
