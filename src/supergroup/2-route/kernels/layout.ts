/** How a dense table numbers the elements of a group, and the group's arithmetic on those numbers. */
import type { Vector } from "../../../core/congruence.js";

/** The moduli of Z_m1 x ... x Z_mr, whose elements are numbered in row-major order. There is at least one, and the last is largest. */
export type Shape = readonly number[];

/** A step in a dense table: the index of the element that it adds, and its cost. */
export type TableArc = { readonly step: number; readonly cost: bigint };

/** An item: arc number `arc`, taken `count` times at once. One sweep tries one item. */
export type TableItem = TableArc & { readonly arc: number; readonly count: number };

/** The largest group that a dense table can index. */
export const MAX_DENSE_ORDER = 2 ** 31 - 2 ** 17;

export const shapeOf = (moduli: Vector): Shape => (moduli.length === 0 ? [1] : moduli.map(Number));

/** The index of the element with these coordinates. */
export const positionOf = (shape: Shape, coordinates: Vector): number =>
  coordinates.reduce((index, coordinate, i) => index * shape[i] + Number(coordinate), 0);

export const sizeOf = (shape: Shape): number => shape.reduce((size, modulus) => size * modulus, 1);

/** The index of x - y. */
export function difference(shape: Shape, x: number, y: number): number {
  if (shape.length === 1) return x < y ? x - y + shape[0] : x - y;
  let index = 0;
  for (let i = shape.length - 1, stride = 1; i >= 0; stride *= shape[i--]) {
    const gap = (Math.floor(x / stride) % shape[i]) - (Math.floor(y / stride) % shape[i]);
    index += stride * (gap < 0 ? gap + shape[i] : gap);
  }
  return index;
}

/** The index of 2x. */
export const doubled = (shape: Shape, x: number): number => difference(shape, x, difference(shape, 0, x));
