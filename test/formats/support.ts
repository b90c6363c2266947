import fc from "fast-check";
import { formatRational, type Rational, rational } from "../../src/core/rational.js";
import { type ParseOptions, parseText } from "../../src/formats/index.js";
import type { Model, Range } from "../../src/model/model.js";

const range = ({ lower, upper, threshold }: Range & { threshold?: Rational }) =>
  `${lower ? formatRational(lower) : ""}..${upper ? formatRational(upper) : ""}${threshold ? ` past ${formatRational(threshold)}` : ""}`;

/** A model as lines that are easy to state in a test. */
export const outline = ({ sense, constant, variables, constraints }: Model): string[] => [
  `${sense} ${formatRational(constant)}`,
  ...variables.map((v) => `${v.name} costs ${formatRational(v.cost)}, ${v.integer ? "integer" : "real"} ${range(v)}`),
  ...constraints.map((row) => {
    const terms = row.columns.map((j, k) => `${formatRational(row.coefficients[k])} ${variables[j].name}`);
    const when = row.when ? ` when ${variables[row.when.column].name} is ${row.when.value}` : "";
    return `${row.name}: ${terms.join(", ")} in ${range(row)}${when}`;
  }),
];

export const read = (source: string | Uint8Array, options?: ParseOptions) => outline(parseText(source, options));

export const SAMPLES = {
  lp: `\\ Crates for one lorry
Maximize
 profit: 3 café + 2.5 tea - rum + 10
Subject To
 weight: 4 café + 7 tea + 9 rum <= 53
 mix: -2 <= café - tea <= 6
Bounds
 -3 <= rum <= 4
 tea <= 5
General
 café tea rum
End
`,
  mps: `* Crates for one lorry
NAME          crates
OBJSENSE
    MAX
ROWS
 N  profit
 L  weight
 G  mix
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    café      profit    3              weight    4
    café      mix       1
    tea       profit    2.5            weight    7
    tea       mix       -1
    rum       profit    -1             weight    9
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       profit    -10            weight    53
    RHS       mix       -2
RANGES
    RNG       mix       8
BOUNDS
 PL BND       café
 UP BND       tea       5
 LO BND       rum       -3
 UP BND       rum       4
ENDATA
`,
  json: `{
  "maximize": { "café": 3, "tea": 2.5, "rum": -1 },
  "constant": 10,
  "subjectTo": [
    { "name": "weight", "terms": { "café": 4, "tea": 7, "rum": 9 }, "<=": 53 },
    { "name": "mix", "terms": { "café": 1, "tea": -1 }, ">=": -2, "<=": 6 }
  ],
  "bounds": { "rum": { ">=": -3, "<=": 4 }, "tea": { "<=": 5 } }
}
`,
};

/** What each of the samples says. */
export const CRATES = [
  "maximize 10",
  "café costs 3, integer 0..",
  "tea costs 2.5, integer 0..5",
  "rum costs -1, integer -3..4",
  "weight: 4 café, 7 tea, 9 rum in ..53",
  "mix: 1 café, -1 tea in -2..6",
];

const AWKWARD =
  "x y e1 E inf nan1 free end st Bounds RHS BND MARKER obj objective c1 x_upper bound1 __proto__ " +
  "constructor 1 07 $a *b a:b x[1,2] _ é MAX NAME s1";

export const names = fc.oneof(
  fc.constantFrom(...AWKWARD.split(" "), "two words", "a\nb", "'MARKER'"),
  fc.string({ minLength: 1, unit: "binary" }),
);

const fraction = (top: bigint, bottoms: bigint[]) =>
  fc.tuple(fc.bigInt(-top, top), fc.constantFrom(...bottoms)).map(([a, b]) => rational(a, b));

export const smallNumbers = fraction(12n, [1n, 1n, 1n, 1n, 2n, 10n, 3n, 7n]);
export const anyNumbers = fc.oneof(
  smallNumbers,
  smallNumbers,
  fraction(10n ** 40n, [1n, 10n ** 25n, 6n]),
  fc.constant(rational(10n ** 30n)),
);

/** Models with every feature: open, empty and fixed ranges, free and empty rows, unused and continuous variables. */
export function models(numbers: fc.Arbitrary<Rational>): fc.Arbitrary<Model> {
  const side = fc.option(numbers, { nil: undefined, freq: 3 });
  const ranges = fc.oneof(
    fc.record({ lower: side, upper: side }),
    numbers.map((value) => ({ lower: value, upper: value })),
    fc.record({ lower: fc.constant(rational(0n)), upper: fc.constantFrom(undefined, rational(1n)) }),
  );
  const named = <T>(rest: fc.Arbitrary<T>) =>
    fc.uniqueArray(fc.tuple(names, ranges, rest), { selector: ([name]) => name, maxLength: 4 });
  return fc
    .record({
      name: fc.option(names, { nil: undefined }),
      sense: fc.constantFrom("minimize", "maximize"),
      constant: numbers,
      variables: named(fc.record({ cost: numbers, integer: fc.boolean() })),
      rows: named(fc.array(numbers, { maxLength: 4 })),
    })
    .map(({ name, sense, constant, variables, rows }) => ({
      name,
      sense,
      constant,
      variables: variables.map(([name, range, rest]) => ({ name, ...range, ...rest })),
      constraints: rows.map(([name, range, entries]) => {
        const columns = [...variables.keys()].filter((j) => entries[j]?.numerator);
        return { name, ...range, columns, coefficients: columns.map((j) => entries[j]) };
      }),
      warnings: [],
    }));
}
