/** `npm run bench`. Tables go to standard output; the JSON and the charts go to a folder. See docs/benchmarks.md. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { basename, join, resolve } from "node:path";
import { Command, Option } from "commander";
import { parseModel } from "supergroup-ip";
import { measureChains } from "./chains.js";
import { ordersChart, raceChart } from "./charts.js";
import { measureBatches, measureCompiled, measureResponse, measureStartUp } from "./embedding.js";
import { generateSet, type Instance } from "./families.js";
import { measureCounts, measureListing } from "./listing.js";
import { measureOrders } from "./orders.js";
import { type ModelTimings, race, summarise } from "./race/race.js";
import { installedPeers, type SolverName, strongPeers } from "./race/solvers.js";
import { measureThroughput } from "./race/throughput.js";
import { measureReading } from "./reading.js";
import { measureRewritings } from "./rewritings.js";
import { measureLadder, measurePrices, measureStages } from "./stages.js";
import { measureBandwidth, measureShapes, raceBaseline, raceTable } from "./table/table.js";
import { measureThreads } from "./threads.js";

const GENERATED = ["few-row", "knapsack", "large-order", "split", "multiknapsack"];

interface Options {
  readonly full: boolean;
  readonly only?: string[];
  readonly models: string[];
  readonly sets: string[];
  readonly peers: SolverName[];
  readonly limit?: number;
  readonly runs: number;
  readonly cold: boolean;
  readonly seed: number;
  readonly out: string;
}

/** Prints the rows to three significant digits, and returns them. */
function show<Row extends object>(title: string, rows: Row[]): Row[] {
  const cell = (value: unknown): unknown =>
    Array.isArray(value)
      ? [...new Set(value.map(cell))].join(" to ")
      : typeof value === "number" && !Number.isInteger(value)
        ? Number(value.toPrecision(3))
        : value;
  console.log(`\n${title}`);
  console.table(rows.map((row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, cell(value)]))));
  return rows;
}

const fromCaller = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);

const modelsIn = (folder: string): Instance[] =>
  readdirSync(folder)
    .filter((file) => /\.(lp|mps|json)(\.gz)?$/i.test(file))
    .map((file) => ({ name: file, model: parseModel(readFileSync(join(folder, file)), { file }) }));

/** A short run takes every fourth model of a large set. */
function generated(set: string, { full, seed }: Options): Instance[] {
  const instances = generateSet(set, seed);
  return instances.filter((_, k) => full || instances.length < 8 || k % 4 === 1);
}

async function races(options: Options): Promise<object> {
  const seconds = options.limit ?? (options.full ? 10 : 0.5);
  const sets = [
    ...options.sets.filter((set) => set !== "none").map((set) => [set, generated(set, options)] as const),
    ...options.models.map((folder) => [`${basename(folder)}/`, modelsIn(fromCaller(folder))] as const),
  ];
  const results: Record<string, ModelTimings[]> = {};
  for (const [set, instances] of sets) {
    if (instances.length === 0) throw new Error(`There are no models in ${set}`);
    results[set] = await race(instances, ["supergroup-ip", ...options.peers], {
      seconds,
      runs: options.runs,
      isColdToo: options.cold,
    });
    const rows = summarise(results[set]).map((row) => ({ ...row, wins: row.wins.length }));
    show(`${set}: ${instances.length} models, ${seconds} s each`, rows);
  }
  writeFileSync(join(options.out, "races.svg"), await raceChart(results, seconds));
  return { seconds, results };
}

async function stages({ full, seed }: Options): Promise<object> {
  const families = new Map<string, Instance[]>();
  for (const set of ["few-row", "knapsack", "multiknapsack"]) {
    for (const instance of (full ? [seed, seed + 1] : [seed]).flatMap((each) => generateSet(set, each))) {
      const family = /-u\d/.test(instance.name) ? "bounded" : instance.name.split("-")[0];
      families.set(family, [...(families.get(family) ?? []), instance]);
    }
  }
  const rows = [];
  for (const [family, instances] of families) rows.push(await measureStages(family, instances, full ? 1000 : 200));
  show(
    "Percent of the LP's gap closed",
    rows.map(({ family, closed }) => ({ family, ...closed })),
  );
  show(
    "Milliseconds with stages left out",
    rows.map(({ family, milliseconds }) => ({ family, ...milliseconds })),
  );
  const prices = await measurePrices(full ? [seed, seed + 1, seed + 2] : [seed], full ? 10_000 : 1000);
  const ladder = await measureLadder(full ? [1, 2, 3, 4, 5, 6].map((k) => seed + k) : [seed], full ? 3000 : 500);
  return {
    families: rows,
    ladder: show("Milliseconds without and with the ladder", ladder),
    prices: show("The sparse search without and with the Lagrangian's prices, milliseconds", prices),
  };
}

const SECTIONS: Readonly<Record<string, (options: Options) => Promise<object>>> = {
  async table({ full }) {
    const seeds = full ? [1, 2, 3, 4, 5] : [1, 2];
    const races = [await raceTable(10 ** 6, 50, seeds), await raceTable(10 ** 7, 50, seeds)];
    return {
      races: show("Dense table against native round-robin, one thread, milliseconds", races),
      baseline:
        process.env.BASELINE && show("Against the baseline, milliseconds", await raceBaseline(10 ** 7, 50, seeds)),
      bandwidth: show("Gigabytes a second", [await measureBandwidth(10 ** 7), await measureBandwidth(10 ** 8)]),
      shapes: show("Many small factors, milliseconds", await measureShapes()),
    };
  },
  races,
  async textbook({ full, peers }) {
    const solvers: SolverName[] = [
      "supergroup-ip (object)",
      "supergroup-ip",
      ...peers.filter((peer) => peer !== "cbc" && !strongPeers().includes(peer)),
    ];
    return show("Textbook models", await measureThroughput(solvers, full ? 1 : 0.2));
  },
  async orders({ full, out }) {
    const points = show("Time and memory against order", measureOrders(full));
    writeFileSync(join(out, "orders.svg"), await ordersChart(points));
    return points;
  },
  chains: async ({ full }) => show("Time and memory against the rows", measureChains(full)),
  async listing({ models, limit = 10 }) {
    const lists = show("Lists of solutions", await measureListing());
    const instances = models.flatMap((folder) => modelsIn(fromCaller(folder)));
    return { lists, counts: instances.length > 0 ? show("Counts", await measureCounts(instances, limit)) : [] };
  },
  threads: async ({ full }) => show("One thread against two, milliseconds", await measureThreads(full)),
  stages,
  async rewritings(options) {
    // Mixing the columns turns every bound into a row, so it makes a large model of a wide one.
    const instances = GENERATED.flatMap((set) => generated(set, options)).filter(
      ({ model }) => model.variables.length <= 100,
    );
    return show(
      `Rewritings of ${instances.length} models, against the plain form`,
      await measureRewritings(instances, options.limit ?? 10),
    );
  },
  embedding: async () => ({
    startUp: show("Import and first solve, milliseconds", [measureStartUp()]),
    compiled: show("Amounts a second", await measureCompiled()),
    batches: show("Models a second from solveMany", await measureBatches()),
    response: show("Longest hold on the event loop, and time to abort, milliseconds", [await measureResponse()]),
  }),
  reading: async ({ full }) => show("Reading", measureReading(full ? undefined : [10_000])),
};

const given = new Command("npm run bench --")
  .option("--full", "every model, more seeds, and a limit of 10 s", false)
  .addOption(new Option("--only <sections...>", "run only these").choices(Object.keys(SECTIONS)))
  .option("--models <folders...>", "also race, and count, on the LP, MPS and JSON files in these", [])
  .addOption(
    new Option("--sets <sets...>", "the generated sets to race on")
      .choices([...GENERATED, "huge", "lattice", "zero-one", "none"])
      .default(GENERATED),
  )
  .addOption(
    new Option("--peers <solvers...>", "whom to race")
      .choices([...installedPeers(), ...strongPeers(), "none"])
      .default(installedPeers()),
  )
  .option("--strong", "also race CP-SAT, SCIP and QSopt_ex, where they are installed", false)
  .option("--cold", "also time each solve as the first in a new process", false)
  .option("--runs <count>", "how often to time each race, for the range of its figures", Number, 1)
  .option("--limit <seconds>", "for each solver on each model", Number)
  .option("--seed <number>", "for the generated models", Number, 1)
  .option("--out <folder>", "where the JSON and the charts go", "build/bench")
  .parse()
  .opts<Omit<Options, "peers"> & { readonly peers: (SolverName | "none")[]; readonly strong: boolean }>();

if (given.strong && strongPeers().length === 0) throw new Error("No strong peer is installed; see docs/benchmarks.md");
const peers = [...given.peers.filter((peer) => peer !== "none"), ...(given.strong ? strongPeers() : [])];
const options = { ...given, peers, out: fromCaller(given.out) };
mkdirSync(options.out, { recursive: true });
const machine = {
  processor: cpus()[0]?.model,
  cores: cpus().length,
  gibibytes: Math.round(totalmem() / 2 ** 30),
  node: process.version,
};
const results: Record<string, object> = { machine };
for (const section of options.only ?? Object.keys(SECTIONS)) {
  results[section] = await SECTIONS[section](options);
  writeFileSync(join(options.out, "results.json"), `${JSON.stringify(results, undefined, 1)}\n`);
}
