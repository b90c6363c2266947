/** Euclid's algorithm on long numbers, by Lehmer's method: the leading digits, in doubles, give many steps at a time. */

/** The number of binary digits of |a|; 0 for 0. */
export function bitLength(a: bigint): number {
  const hex = (a < 0n ? -a : a).toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(Number.parseInt(hex[0], 16));
}

/** Two consecutive remainders of Euclid's algorithm, or the two cofactors that go with them in its extended form. */
export type Pair = [bigint, bigint];

const LEADING_BITS = 50;

/** The product of the steps whose quotients follow from the leading bits of x > y alone, as a 2 by 2 matrix. */
function leadingSteps(first: number, second: number): [bigint, bigint, bigint, bigint] {
  let [x, y, a, b, c, d] = [first, second, 1, 0, 0, 1];
  while (y + c !== 0 && y + d !== 0) {
    const quotient = Math.floor((x + a) / (y + c));
    if (quotient !== Math.floor((x + b) / (y + d))) break;
    const [nextY, nextC, nextD] = [x - quotient * y, a - quotient * c, b - quotient * d];
    x = y;
    y = nextY;
    a = c;
    b = d;
    c = nextC;
    d = nextD;
  }
  return [BigInt(a), BigInt(b), BigInt(c), BigInt(d)];
}

/** Runs the algorithm on x >= y >= 0 until y has at most `bits` bits, which is 64 or more. The `carried` pair takes the same steps. */
export function reduce(
  [first, second]: Pair,
  carried: Pair | undefined,
  bits: number,
  onStep?: (work: number) => void,
): Pair {
  let [x, y] = [first, second];
  const enough = 1n << BigInt(bits);
  for (let length = y < enough ? 0 : bitLength(x); y >= enough; ) {
    const shift = BigInt(length - LEADING_BITS);
    const leading = Number(x >> shift);
    if (leading < 2 ** (LEADING_BITS - 1)) {
      length = leading === 0 ? bitLength(x) : length - LEADING_BITS + leading.toString(2).length;
      continue;
    }
    let [a, b, c, d] = leadingSteps(leading, Number(y >> shift));
    if (b === 0n) [a, b, c, d] = [0n, 1n, 1n, -(x / y)];
    [x, y] = [a * x + b * y, c * x + d * y];
    if (carried) [carried[0], carried[1]] = [a * carried[0] + b * carried[1], c * carried[0] + d * carried[1]];
    onStep?.(1000 + length / 4);
  }
  return [x, y];
}
