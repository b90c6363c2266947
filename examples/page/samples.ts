/** The models that the page offers. */
import { type ModelSpec, writeModel } from "supergroup-ip";

const CHANGE = `\\ The fewest coins that make 99
Minimize
 coins: one + five + twelve + forty
Subject To
 amount: one + 5 five + 12 twelve + 40 forty = 99
General
 one five twelve forty
End
`;

const PLANTS = `\\ Meet a demand from two plants. A plant makes nothing unless it is open, and bought goods come in lots of 8 or more.
Minimize
 cost: 100 open_north + 30 open_south + 2 north + 5 south + 6.5 bought
Subject To
 demand: north + south + bought >= 25.5
 shut_north: open_north = 0 -> north = 0
 shut_south: open_south = 0 -> south = 0
Bounds
 south <= 20
 bought >= 8
Semi-Continuous
 bought
Binary
 open_north open_south
End
`;

/** Items to pack under many limits at once, each worth about what it takes. The last of the gap is slow to close. */
function cargo(items: number, limits: number): ModelSpec {
  let state = 1;
  const random = (most: number): number => {
    state = (state * 48271) % 2147483647;
    return 1 + (state % most);
  };
  const named = <Value>(value: (j: number) => Value): Record<string, Value> =>
    Object.fromEntries(Array.from({ length: items }, (_, j) => [`item${j + 1}`, value(j)]));
  const rows = Array.from({ length: limits }, () => Array.from({ length: items }, () => random(1000)));
  return {
    maximize: named((j) => Math.round(rows.reduce((sum, row) => sum + row[j], 0) / limits) + random(500)),
    subjectTo: rows.map((row) => ({ terms: named((j) => row[j]), "<=": 125 * items })),
    bounds: named(() => "binary" as const),
  };
}

export const SAMPLES: Readonly<Record<string, () => string>> = {
  "Making change": () => CHANGE,
  "Opening plants": () => PLANTS,
  "Loading cargo (long)": () => writeModel(cargo(250, 20), "lp"),
};
