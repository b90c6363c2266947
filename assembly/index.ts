// The kernels. They work on arrays that the host lays out, and keep no state of their own, so threads can share memory.

export * from "./lp";
export * from "./search/dense-tree";
export { keepCompletable, mergeHulls, storeHulls } from "./search/knapsack/hulls";
export { closeList, collectTrails, mergeStates, pairStates } from "./search/knapsack/states";
export { enumerateAll, enumeratePoints } from "./search/lattice/enumerate";
export { reduceBasis } from "./search/lattice/potential";
export { reduceLattice, tourBlocks } from "./search/lattice/reduce";
export { descend, startDescent } from "./solve/listing/descent";
export { sweepResidues } from "./solve/listing/residues";
export { bestThreshold, countItem } from "./supergroup/2-route/counts";
export { countLabels, fillLabels, markChanges } from "./supergroup/2-route/labels";
export { extendRoutes, listAbove, pullLabels, scatterRoutes } from "./supergroup/2-route/scatter";
export { sweepBox, sweepLine, sweepRows, sweepTiles } from "./supergroup/2-route/sweep";
export { enumerateRoutes } from "./supergroup/3-enumeration/enumerate";
export { joinSlice } from "./supergroup/3-enumeration/meet/join";
export { buildList } from "./supergroup/3-enumeration/meet/lists";
