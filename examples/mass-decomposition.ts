// Which molecular formulas have a measured mass? They come lightest first, with masses that are exact to the last decimal.
//   npx tsx examples/mass-decomposition.ts [MASS] [PPM]
import { solutions } from "supergroup-ip";

/** Of the most abundant isotopes, in daltons. */
const masses = { C: 12, H: 1.007825032, N: 14.003074004, O: 15.99491462, S: 31.972071174 };

const [measured = 194.0804, ppm = 5] = process.argv.slice(2).map(Number);
const [lightest, heaviest] = [-1, 1].map((sign) => (measured * (1 + (sign * ppm) / 1e6)).toFixed(9));

const formulas = solutions({
  minimize: masses,
  subjectTo: [
    { name: "mass", terms: masses, ">=": lightest, "<=": heaviest },
    // A neutral molecule has a whole number of rings and double bonds: 1 + C - H/2 + N/2.
    { name: "valence", terms: { rings: 2, C: -2, H: 1, N: -1 }, "=": 2 },
  ],
  bounds: { C: { ">=": 1 } },
});

for await (const { objective, values } of formulas) {
  const { rings, ...atoms } = values;
  const formula = Object.entries(atoms).map(([element, count]) =>
    count > 1n ? element + count : count ? element : "",
  );
  const error = (Number(objective) / measured - 1) * 1e6;
  console.log(`${formula.join("").padEnd(14)} ${objective}  ${error.toFixed(1)} ppm  unsaturation ${rings}`);
}
