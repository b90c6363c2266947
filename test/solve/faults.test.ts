/** Doubles only propose. So every search must reach the right answer when NaN and infinities are written into what they propose. */
import fc from "fast-check";
import { beforeEach, expect, test, vi } from "vitest";
import { unlimited, within } from "../../src/core/budget.js";
import { formatRational } from "../../src/core/rational.js";
import { Simplex } from "../../src/lp/kernels/simplex.js";
import { allBut } from "../../src/search/log.js";
import { solveModel } from "../../src/solve/solve.js";
import { dynamicProgram, itemPrograms, talliedPrograms } from "../support/knapsacks.js";
import { enumerated, mixedModels, styles } from "../support/mixed.js";
import { answerWith, equationPrograms, expected, modelOf } from "../support/models.js";
import { packings } from "../support/packings.js";
import { runs } from "../support/runs.js";

const faults = vi.hoisted(() => {
  const BAD = [Number.NaN, Infinity, -Infinity, 1e308, -1e308];
  const state = { seed: 1, rate: 0, sites: new Set() };
  const random = () => {
    state.seed = (state.seed * 48271) % 2147483647;
    return state.seed / 2147483647;
  };
  /** The value, or at the current rate one of the `bad` ones. */
  const spoil = (site, value, bad = BAD) => {
    if (random() >= state.rate) return value;
    state.sites.add(site);
    return bad[Math.floor(random() * bad.length)];
  };
  const spoilAll = (site, values, bad = BAD) => {
    for (let k = 0; k < values.length; k++) values[k] = spoil(site, values[k], bad);
    return values;
  };
  return { state, random, spoil, spoilAll };
});
const { state, random, spoil, spoilAll } = faults;

// Proofs rely on a quotient that is a number to be near the truth, so only NaN is written here.
vi.mock("../../src/core/integer.js", async (original) => {
  const module = await original();
  return { ...module, approximate: (a, b) => faults.spoil("quotient", module.approximate(a, b), [Number.NaN]) };
});

vi.mock("../../src/search/knapsack/relax.js", async (original) => {
  const module = await original();
  const solveKnapsackLp = (packing, budget) => {
    const { vertex, beyond } = module.solveKnapsackLp(packing, budget);
    const weight = faults.spoil("prices", vertex.prices.weight, [Number.NaN, Infinity, 1e308]);
    const prices = { weight, tally: faults.spoil("prices", vertex.prices.tally) };
    return { vertex: { ...vertex, prices, tally: faults.spoil("prices", vertex.tally) }, beyond };
  };
  return { ...module, solveKnapsackLp };
});

vi.mock("../../src/supergroup/3-enumeration/meet/split.js", async (original) => {
  const module = await original();
  const bestSplit = (...given) => {
    const middle = module.bestSplit(...given);
    const [stored, streamed] = faults.spoilAll("estimates", [middle.stored, middle.streamed], [Number.NaN, Infinity]);
    return { ...middle, stored, streamed };
  };
  return { ...module, bestSplit };
});

// The coefficients come with a proved bound on their errors, which a NaN alone does not belie.
vi.mock("../../src/search/lattice/rigour.js", async (original) => {
  const module = await original();
  const orthogonalise = (...given) => {
    const found = module.orthogonalise(...given);
    for (const values of found ? [found.mu, found.squares, found.vectors] : [])
      faults.spoilAll("lattice", values, [Number.NaN]);
    return found;
  };
  return { ...module, orthogonalise };
});

/** The places of fields, in 32-bit words, in the records of assembly/search/dense-tree. */
const BLOCK = { tree: 12 };
const TREE = { problem: 0, isBusy: 12, tableau: 14 };
const TABLEAU = { problem: 1, height: 2, width: 3, objective: 4, row: 7, value: 8, weight: 9, reducedCost: 11 };

/** Spoils the numbers in the tableau of the dense tree's current node. */
function spoilTableau({ buffer }, block) {
  const read = (record, word) => new Uint32Array(buffer)[record / 4 + word];
  const tree = read(block, BLOCK.tree);
  if ((read(tree, TREE.isBusy) & 1) === 0) return;
  const tableau = read(tree, TREE.tableau);
  expect(read(tableau, TABLEAU.problem)).toBe(read(tree, TREE.problem));
  const [height, width] = [read(tableau, TABLEAU.height), read(tableau, TABLEAU.width)];
  const spoilAt = (address, length) => spoilAll("tableau", new Float64Array(buffer, address, length));
  spoilAt(tableau + 4 * TABLEAU.objective, 1);
  spoilAt(read(tableau, TABLEAU.value), height);
  spoilAt(read(tableau, TABLEAU.weight), height);
  spoilAt(read(tableau, TABLEAU.reducedCost), width);
  for (let i = 0; i < height; i++) spoilAt(read(read(tableau, TABLEAU.row), i), width);
}

// The dense tree runs a few nodes at a time, and its tableau is spoilt in between.
vi.mock("../../src/core/wasm/workspace.js", async (original) => {
  const module = await original();
  const openWorkspace = (...given) => {
    const space = module.openWorkspace(...given);
    const denseSearch = (block, work) => {
      spoilTableau(space.memory, block);
      return space.kernels.denseSearch(block, Math.min(work, 20_000));
    };
    return { ...space, kernels: { ...space.kernels, denseSearch } };
  };
  return { ...module, openWorkspace };
});

/** Passes what a method of the sparse simplex returns through `change`. */
function intercept(method, change) {
  const real = Simplex.prototype[method];
  Simplex.prototype[method] = function (...given) {
    return change(real.apply(this, given));
  };
}
for (const method of ["values", "duals", "inverseRow"])
  intercept(method, (values) => values && spoilAll(method, values));
intercept("objective", (value) => spoil("objective", value));
intercept("ray", (ray) => ({ ...ray, multipliers: spoilAll("ray", ray.multipliers) }));

beforeEach(() => state.sites.clear());

/** Checks each case with faults at one of the rates, and then that the named sites did get some. */
function survives(cases, { count, rates, sites }, check) {
  fc.assert(
    fc.property(cases, fc.integer({ min: 1, max: 2 ** 30 }), fc.constantFrom(...rates), (given, seed, rate) => {
      check(given, (solve) => {
        Object.assign(state, { seed, rate });
        random();
        try {
          return solve();
        } finally {
          state.rate = 0;
        }
      });
    }),
    { ...runs(count), endOnFailure: true },
  );
  expect([...state.sites]).toEqual(expect.arrayContaining(sites));
}

const checkPacking = (without) => (packing, faulty) =>
  expect(faulty(() => answerWith(packing.model, { without }))).toBe(formatRational(packing.optimum));

test("the sparse tree survives faults in its simplex, on packings", () => {
  const sites = ["values", "duals", "objective", "inverseRow"];
  survives(packings(30, true), { count: 2, rates: [0.001, 0.01, 0.1], sites }, checkPacking(allBut("tree")));
});

test("small linear and mixed models of every style survive them", () => {
  const models = fc.oneof(
    ...styles.flatMap((style) => [0, 4].map((integers) => mixedModels({ integers, reals: 4, rows: 6 }, style))),
  );
  survives(models, { count: 70, rates: [0.03, 0.3, 1], sites: ["ray", "quotient"] }, (model, faulty) => {
    const { status, objective } = faulty(() => solveModel(model, {}, within(unlimited, 20_000)));
    expect({ status, objective }).toEqual(enumerated(model));
  });
});

test("the dense tree survives faults in its tableaux", () => {
  survives(
    packings(24, false),
    { count: 6, rates: [0.001, 0.01, 0.1], sites: ["tableau"] },
    checkPacking(allBut("branch")),
  );
});

/** A search that doubles have failed may give up, which a solve with no other search reports as a limit. It may not be wrong. */
function checkAlone(stages, answers) {
  return ({ program, optimum }, faulty) => {
    const answer = faulty(() => answerWith(modelOf(program), { without: allBut(...stages), allowance: 2e7 }));
    expect([expected(optimum), "limit"]).toContain(answer);
    answers.push(answer);
    expect(faulty(() => answerWith(modelOf(program)))).toBe(expected(optimum));
  };
}

const knapsacks = fc
  .oneof(itemPrograms(), talliedPrograms)
  .map((program) => ({ program, optimum: dynamicProgram(program) }));

test.each([
  ["states", knapsacks, "prices"],
  ["hulls", knapsacks, "prices"],
  ["enumeration", equationPrograms, "quotient"],
  ["sparse", equationPrograms, "estimates"],
  ["lattice", equationPrograms, "quotient"],
  ["bkz", equationPrograms, "lattice"],
])("the search by %s is right or gives up", (stage, cases, site) => {
  const answers = [];
  survives(cases, { count: 25, rates: [0.01, 0.1, 0.5], sites: [site] }, checkAlone(["lp", stage], answers));
  expect(answers.filter((answer) => answer !== "limit").length).toBeGreaterThan(answers.length / 4);
});
