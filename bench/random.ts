import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** A uniform integer from `least` to `most`. */
export type Random = (least: number, most: number) => number;

export function seeded(seed: number): Random {
  const generator = xoroshiro128plus(seed);
  // The first outputs of neighbouring seeds are alike.
  generator.jump();
  return (least, most) => uniformInt(generator, least, most);
}

export const times = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, k) => make(k));
