/** The arcs of a dense table, and their multiples. */

export type Arc = { readonly step: number; readonly cost: bigint };

/** `count` times arc number `arc`. */
export type Item = Arc & { readonly arc: number; readonly count: number };
