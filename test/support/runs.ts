/** Parameters for a property test of `count` cases. The environment variable SCALE multiplies every such count. */
export const runs = (count: number) => ({ numRuns: Math.ceil(count * Number(process.env.SCALE ?? 1)) });
