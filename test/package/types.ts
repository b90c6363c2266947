// Compiled, not run, by package.check.ts.
import { compile, type Exact, type ModelSpec, parseModel, solve, solveMany, solveSync } from "supergroup-ip";

// Every type that has been released.
export type {
  BoundOptions,
  Bounds,
  Certificate,
  Compiled,
  ConstraintSpec,
  Count,
  Exact,
  Format,
  GroupSpec,
  GroupTable,
  Limit,
  Listed,
  ManyOptions,
  Model,
  ModelInput,
  ModelSpec,
  Numeric,
  Options,
  ParseOptions,
  Progress,
  Result,
  ResultJson,
  Solution,
  SolutionsOptions,
  SolveOptions,
  SolveSyncOptions,
  Stats,
  SyncOptions,
  Verification,
} from "supergroup-ip";

export async function use(loose: ModelSpec, names: Record<string, number>): Promise<unknown[]> {
  const spec = {
    minimize: { x: 4 },
    subjectTo: [
      { terms: { x: 3, y: 1 }, "=": 11 },
      { terms: { z: 7 }, "<=": 9 },
    ],
  };
  const result = await solve(spec);
  // @ts-expect-error: there may be no point.
  result.values.x;
  if (result.status !== "optimal") return [];
  const integers: bigint[] = [result.values.x, result.values.y, result.values.z, result.objective.numerator];
  // @ts-expect-error: no variable has this name.
  result.values.w;
  // @ts-expect-error: no option has this name.
  solveSync(spec, { timelimit: 1 });

  const mixed = solveSync({ minimize: { t: 1 }, subjectTo: [{ terms: { t: 2, k: -1 }, "=": 0 }], continuous: ["t"] });
  // @ts-expect-error: a continuous variable may be a fraction.
  const whole: bigint | undefined = mixed.values?.t;
  const some: (bigint | undefined)[] = [mixed.values?.k, (await compile(spec)).solve([1, 2n]).values?.z];
  some.push(solveSync({ maximize: names }).values?.anything);
  for await (const { result } of solveMany([spec])) some.push(result?.values?.y);
  const theirs = solveSync({
    objective: "gain",
    constraints: { wood: { max: 30 } },
    variables: { stool: { wood: 7, gain: 3 } },
  });
  // @ts-expect-error: no variable has this name.
  theirs.values?.wood;
  const ranked = solveSync(
    {
      objectives: [{ minimize: { p: result.objective } }],
      subjectTo: [{ terms: { q: 1 }, "=": 0, when: { r: 1 } }],
      bounds: { r: "binary" },
    },
    { snap: false },
  );
  some.push(ranked.values?.p, ranked.values?.r, BigInt(`${theirs.values?.stool}`));
  const either: (bigint | Exact | undefined)[] = [parseModel(""), loose, "", new ArrayBuffer(0)].map(
    (model) => solveSync(model).values?.any,
  );
  return [integers, whole, some, either, solveSync(JSON.parse("")).values?.any];
}
