// The kernels. They work on arrays that the host lays out, and keep no state of their own, so threads can share memory.

export * from "./branch";
export { enumerateRoutes } from "./group/enumerate";
export { countLabels, fillLabels, markChanges } from "./group/labels";
export { joinSlice } from "./group/meet/join";
export { buildList } from "./group/meet/lists";
export { extendRoutes, listAbove, pullLabels, scatterRoutes } from "./group/scatter";
export { sweepBox, sweepLine, sweepRows, sweepTiles } from "./group/sweep";
export { keepCompletable, mergeHulls, storeHulls } from "./knapsack/hulls";
export { closeList, mergeStates, pairStates } from "./knapsack/states";
export { collectTrails } from "./knapsack/trails";
export { tourBlocks } from "./lattice/bkz";
export { enumerateAll, enumeratePoints } from "./lattice/enumerate";
export { reduceLattice } from "./lattice/lll";
export { reduceBasis } from "./lattice/potential";
export { descend, startDescent } from "./listing/descent";
export { sweepResidues } from "./listing/residues";
export * from "./simplex";
