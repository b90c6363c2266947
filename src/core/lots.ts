/** Sizes of which some subset adds up to any count from 0 to `span`. For 10 they are 1, 2, 4 and 3. */
export function lotSizes(span: number): number[] {
  const sizes: number[] = [];
  for (let [size, left] = [1, span]; left > 0; [size, left] = [2 * size, left - size]) sizes.push(Math.min(size, left));
  return sizes;
}
