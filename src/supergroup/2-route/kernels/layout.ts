/** The elements of Z_m1 x ... x Z_mr, numbered in row-major order. There is at least one modulus, and the last is largest. */
export type Shape = readonly number[];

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
