/**
 * Sweeps of groups whose moduli are all short, such as Z2^24, where a row is too short for SIMD. The last few moduli form a tile,
 * and a step permutes every tile in the same way. This file plans the vector loads and swizzles with which `sweepTiles` does that.
 */
import { type Shape, sizeOf } from "./layout.js";

/** Rows at least this long keep the vector unit busy by themselves. */
const LONG_ROW = 128;
const MAX_TILE = 2048;
/** Below this order, planning a tile costs more than it saves. */
const SMALL_ORDER = 2 ** 13;
/** The bytes that describe one load: a swizzle of 16, and then the offset to load from. */
const RECORD = 32;

/** The last moduli that form a tile, or undefined if the table is better swept by rows. */
export function tileOf(shape: Shape, width: number): Shape | undefined {
  if (width > 8 || shape[shape.length - 1] >= LONG_ROW || sizeOf(shape) < SMALL_ORDER) return undefined;
  let first = shape.length - 1;
  while (sizeOf(shape.slice(first - 1)) <= Math.min(MAX_TILE, Math.max(256, 2 * Math.sqrt(sizeOf(shape))))) first--;
  return shape.slice(first);
}

/** A vector needs at most one load for each of its lanes. */
export const GATHER_BYTES = (MAX_TILE + 8) * RECORD;

/** For each label of the tile, the label that it reads. */
function sourcesOf(tile: Shape, step: number): Int32Array {
  const sources = new Int32Array(sizeOf(tile));
  for (let i = tile.length - 1, size = 1; i >= 0; size *= tile[i--]) {
    const shift = Math.floor(step / size) % tile[i];
    for (let digit = tile[i] - 1; digit >= 0; digit--) {
      const source = ((digit - shift + tile[i]) % tile[i]) * size;
      for (let k = 0; k < size; k++) sources[digit * size + k] = sources[k] + source;
    }
  }
  return sources;
}

/** Writes the records for `step`, and returns the number of loads to a vector. */
export function planGathers(gathers: Uint8Array, tile: Shape, width: number, step: number): number {
  const sources = sourcesOf(tile, step);
  const lanes = 16 / width;
  const vectors = Array.from({ length: Math.ceil(sources.length / lanes) }, (_, v) => {
    const first = Math.min(v * lanes, sources.length - lanes);
    const wanted = sources.subarray(first, first + lanes);
    const starts: number[] = [];
    for (const source of wanted.toSorted()) if (!(source < starts[starts.length - 1] + lanes)) starts.push(source);
    return { wanted, starts };
  });
  const loads = Math.max(...vectors.map(({ starts }) => starts.length));
  const offsets = new Uint32Array(gathers.buffer, gathers.byteOffset, gathers.length / 4);
  // A swizzle index past 15 gives 0.
  gathers.fill(0xff, 0, vectors.length * loads * RECORD);
  vectors.forEach(({ wanted, starts }, v) => {
    for (let k = 0; k < loads; k++) offsets[((v * loads + k) * RECORD + 16) / 4] = (starts[k] ?? 0) * width;
    wanted.forEach((source, lane) => {
      const k = starts.findLastIndex((start) => start <= source);
      const record = (v * loads + k) * RECORD;
      for (let byte = 0; byte < width; byte++)
        gathers[record + lane * width + byte] = (source - starts[k]) * width + byte;
    });
  });
  return loads;
}
