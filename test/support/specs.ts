/** Models for the tests of the library and the command line. */
export function randomFrom(seed: number) {
  let state = 12345 + 7919 * seed;
  return (below: number) => {
    state = (state * 48271) % 2147483647;
    return Math.floor((state / 2147483647) * below);
  };
}

export const named = (values: number[]) => Object.fromEntries(values.map((value, j) => [`x${j}`, value]));

export const paper = {
  minimize: { x: 4, y: 1 },
  subjectTo: [
    { terms: { x: 3, y: 1, w: 9 }, "=": 11 },
    { terms: { x: -12, y: 7, z: 3 }, "=": 11 },
  ],
};

/** Equations with entries up to `range`, and a planted point. */
export function equations(rows: number, columns: number, range: number, seed = 1) {
  const random = randomFrom(seed);
  const vector = (top: number) => Array.from({ length: columns }, () => 1 + random(top));
  const point = vector(20);
  const subjectTo = Array.from({ length: rows }, () => {
    const row = vector(range);
    return { terms: named(row), "=": row.reduce((sum, entry, j) => sum + entry * point[j], 0) };
  });
  return { minimize: named(vector(1000)), subjectTo };
}

/** A market split that fills its rows as far as it can. Points come at once, and no proof ever does. */
export function endless() {
  const random = randomFrom(12);
  const rows = Array.from({ length: 14 }, () => Array.from({ length: 100 }, () => random(100)));
  const sum = (values: number[]) => values.reduce((a, b) => a + b);
  return {
    maximize: named(rows[0].map((_, j) => sum(rows.map((row) => row[j])))),
    subjectTo: rows.map((row) => ({ terms: named(row), "<=": Math.floor(sum(row) / 2) })),
    bounds: Object.fromEntries(rows[0].map((_, j) => [`x${j}`, "binary" as const])),
  };
}

/** Whether the values meet the rows of `endless`. */
export const satisfies = (spec, values) =>
  spec.subjectTo.every(
    (row) =>
      Object.entries(row.terms).reduce((sum, [name, entry]) => sum + entry * Number(values[name]), 0) <= row["<="],
  );
