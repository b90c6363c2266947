/**
 * The labels of a dense table, which are the costs of the shortest routes. A label is 16 bits, 32 bits, a double, or as many 32-bit
 * limbs as it takes. assembly/supergroup/2-route/sweep.ts has their overflow contract.
 */
import { bitLength } from "../../../core/integer.js";

/** Where a table's labels are, as plain data that another thread can read. */
export interface Labels {
  readonly buffer: ArrayBufferLike;
  readonly offset: number;
  readonly length: number;
  /** Bytes to a label. */
  readonly width: number;
}

/** The greatest label of a width. It stands for that cost or more, and so also for an element that no route has reached. */
export const labelCeiling = (width: number): bigint =>
  width === 2 ? 0xffffn : width === 8 ? 2n ** 53n : 2n ** BigInt(8 * width - 1) - 1n;

/** The narrowest width whose labels hold `cost` exactly. */
export const widthFor = (cost: bigint): number =>
  [2, 4, 8].find((width) => cost < labelCeiling(width)) ?? Math.max(12, 4 * Math.ceil((bitLength(cost) + 2) / 32));

function viewOf({ buffer, offset, length, width }: Labels): Uint16Array | Uint32Array | Float64Array {
  if (width === 2) return new Uint16Array(buffer, offset, length);
  return width === 8 ? new Float64Array(buffer, offset, length) : new Uint32Array(buffer, offset, (length * width) / 4);
}

export function labelReader(labels: Labels): (index: number) => bigint {
  const view = viewOf(labels);
  if (labels.width <= 8) return (index) => BigInt(view[index]);
  const limbs = labels.width / 4;
  return (index) => {
    let label = 0n;
    for (let k = limbs - 1; k >= 0; k--) label = (label << 32n) | BigInt(view[index * limbs + k]);
    return label;
  };
}

/** Returns a function that sets a label, by default the first. */
export function labelWriter(labels: Labels): (label: bigint, index?: number) => void {
  const view = viewOf(labels);
  const limbs = labels.width <= 8 ? 0 : labels.width / 4;
  return (label, index = 0) => {
    if (limbs === 0) view[index] = Number(label);
    for (let k = 0; k < limbs; k++) view[index * limbs + k] = Number(BigInt.asUintN(32, label >> BigInt(32 * k)));
  };
}

/** The greatest of the labels from..to-1. */
export function greatestLabel(labels: Labels, from: number, to: number): bigint {
  const read = labelReader(labels);
  const view = viewOf(labels);
  let best = from;
  if (labels.width > 8) for (let i = from; i < to; i++) best = read(i) > read(best) ? i : best;
  else for (let i = from; i < to; i++) if (view[i] > view[best]) best = i;
  return read(best);
}
