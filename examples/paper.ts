// The worked example of Bell's paper: the ladder of bounds, L* for each delta, and a proof of the optimum.
//   npx tsx examples/paper.ts
import { bound, solve, verify } from "supergroup-ip";

const model = {
  minimize: { x: 4, y: 1 },
  subjectTo: [
    { terms: { x: 3, y: 1, w: 9 }, "=": 11 },
    { terms: { x: -12, y: 7, z: 3 }, "=": 11 },
  ],
};

const ladder = await bound(model, { basis: ["w", "z"], delta: { z: Array.from({ length: 12 }, (_, k) => k + 1) } });
if (ladder.status === "bounded") {
  console.log(`LP ${ladder.lp} <= group ${ladder.group} <= L ${ladder.lagrangian}`);
  console.log(`L* for delta 1 to 12: ${ladder.scan.map((row) => row.bound).join(", ")}`);
}

const { objective, values, certificate } = await solve(model, { method: "supergroup", certificate: true });
console.log(`The optimum is ${objective}, at`, values);
if (certificate) console.log(await verify(model, certificate));
