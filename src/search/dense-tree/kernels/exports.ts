/** The exports of assembly/search/dense-tree/index.ts. Each takes first the address of the block that holds its tree. */
export interface DenseKernels {
  denseOpen(at: number, columns: number, rows: number, ...capacities: number[]): void;
  denseStart(at: number, end: number): void;
  denseSetLimit(at: number, limit: number): void;
  denseSearch(at: number, work: number): number;
  denseClose(at: number): void;
  denseSplit(at: number, column: number, below: number): void;
  denseSuspend(at: number): void;
  denseCut(at: number, longest: number): number;
  densePurgeCuts(at: number): void;
  denseDropCuts(at: number): void;
  denseHeuristic(at: number, kind: number, size: number): void;
  denseResume(at: number, afresh: boolean): void;
  denseOfferAbove(at: number, work: number): void;
  denseFigure(at: number, figure: number): number;
  denseBasis(at: number, places: number): void;
}

/** This list and the next two follow the enums of the same names in the kernel. */
export const STATUSES = ["finished", "paused", "stuck", "out of memory", "offered"] as const;
export type DenseStatus = (typeof STATUSES)[number];

export const HEURISTIC = { dive: 0, core: 1, rins: 2 } as const;
export type DenseHeuristic = keyof typeof HEURISTIC;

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
