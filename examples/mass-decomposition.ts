// Which molecular formulas have a measured mass? Each solve finds the next heavier one, exactly, to the last decimal.
//   npx tsx examples/mass-decomposition.ts [MASS] [PPM]
import { solve } from "supergroup-ip";

/** Of the most abundant isotopes, in daltons. Two formulas of one mass would be shown as one. */
const masses = { C: 12, H: 1.007825032, N: 14.003074004, O: 15.99491462, S: 31.972071174 };

const [measured = 194.0804, ppm = 5] = process.argv.slice(2).map(Number);
const [lightest, heaviest] = [-1, 1].map((sign) => (measured * (1 + (sign * ppm) / 1e6)).toFixed(9));

for (let from = lightest; ; ) {
  const result = await solve({
    minimize: masses,
    subjectTo: [
      { name: "mass", terms: masses, ">=": from, "<=": heaviest },
      // A neutral molecule has a whole number of rings and double bonds: 1 + C - H/2 + N/2.
      { name: "valence", terms: { rings: 2, C: -2, H: 1, N: -1 }, "=": 2 },
    ],
    bounds: { C: { ">=": 1 } },
  });
  if (result.status !== "optimal") break;
  const { rings, ...atoms } = result.values;
  const formula = Object.entries(atoms).map(([element, count]) =>
    count > 1n ? element + count : count ? element : "",
  );
  const error = (Number(result.objective) / measured - 1) * 1e6;
  console.log(`${formula.join("").padEnd(14)} ${result.objective}  ${error.toFixed(1)} ppm  unsaturation ${rings}`);
  from = (Number(result.objective) + 1e-9).toFixed(9);
}
