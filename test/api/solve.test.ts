import { describe, expect, test } from "vitest";
import { bound, InputError, ParseError, parseModel, solve, solveSync, verify, writeModel } from "../../dist/index.js";
import { endless, paper, satisfies } from "../support/specs.js";

describe("results", () => {
  test("a spec, a model, text and bytes give the same answer", async () => {
    const text = writeModel(paper, "lp");
    for (const model of [paper, parseModel(text), structuredClone(parseModel(text)), text, Buffer.from(text)]) {
      for (const result of [await solve(model), solveSync(model)]) {
        expect([result.status, String(result.objective), String(result.bound)]).toEqual(["optimal", "13", "13"]);
        expect(result.values).toEqual({ x: 2n, y: 5n, w: 0n, z: 0n });
      }
    }
  });

  test.each([
    ["-16.5", -16.5, -33n, 2n],
    ["11/12", 11 / 12, 11n, 12n],
    ["123456789012345678901234567890", 1.2345678901234568e29, 123456789012345678901234567890n, 1n],
  ])("the objective %s is exact", (text, number, numerator, denominator) => {
    const { objective } = solveSync({ minimize: { x: text }, bounds: { x: { "=": 1 } } });
    expect([`${objective}`, Number(objective), { ...objective }]).toEqual([text, number, { numerator, denominator }]);
  });

  test("a continuous variable's value is exact", () => {
    const { values } = solveSync({
      minimize: { x: 1 },
      subjectTo: [{ terms: { x: 1, t: -2 }, "=": 0 }],
      bounds: { x: { ">=": 3 } },
      continuous: ["t"],
    });
    expect([values.x, String(values.t)]).toEqual([3n, "1.5"]);
  });

  test("any name works, and JSON has every number as text", async () => {
    const result = await solve(
      '{"maximize":{"__proto__":2,"toJSON":1},"subjectTo":[{"terms":{"__proto__":2,"toJSON":1.5},"<=":7.5}]}',
    );
    expect(Object.entries(result.values)).toEqual([
      ["__proto__", 3n],
      ["toJSON", 1n],
    ]);
    expect(JSON.stringify(result)).toContain(
      '{"status":"optimal","objective":"7","bound":"7","values":{"__proto__":"3","toJSON":"1"}',
    );
  });

  test("infeasible and unbounded have no numbers", () => {
    const infeasible = solveSync({ subjectTo: [{ terms: { x: 2 }, "=": 1 }] });
    expect(infeasible.toJSON()).toMatchObject({ status: "infeasible", objective: null, bound: null, values: null });
    expect(solveSync({ maximize: { x: 1 } }).toJSON()).toMatchObject({ status: "unbounded", objective: null });
  });

  test("the reader's warnings are passed on", async () => {
    const text = "NAME\nROWS\n N obj\nCOLUMNS\n M 'MARKER' 'INTORG'\n x obj -1\n M 'MARKER' 'INTEND'\nENDATA\n";
    for (const model of [text, parseModel(text)]) expect((await solve(model)).warnings.join()).toMatch(/binary.*"x"/);
  });
});

describe("bad input", () => {
  test.each([
    [{ timelimit: 1 }, /"timelimit" is unknown.*timeLimit/],
    [{ resume: {} }, /"resume" is unknown/],
    [{ timeLimit: "1" }, /timeLimit must be a number of seconds/],
    [{ timeLimit: Number.NaN }, /not NaN/],
    [{ memoryLimit: 512 }, /bytes/],
    [{ threads: 1.5 }, /whole number/],
    [{ signal: {} }, /AbortSignal/],
    [{ method: "simplex" }, /auto, supergroup, cuts/],
    [null, /must be an object/],
  ])("the options %j are refused", async (options, message) => {
    await expect(solve(paper, options)).rejects.toThrow(message);
    await expect(solve(paper, options)).rejects.toBeInstanceOf(InputError);
  });

  test("a synchronous solve has no threads to take", () => {
    expect(() => solveSync(paper, { threads: 2 })).toThrow(/"threads" is unknown/);
  });

  test.each([undefined, null, 5, [], {}, { variables: [] }])("%j is no model", async (model) => {
    await expect(solve(model)).rejects.toBeInstanceOf(ParseError);
  });

  test("an error keeps its class and place when a worker reads the text", async () => {
    const text = `Minimize\n${"\\ a long comment\n".repeat(10_000)} obj: 3 x ^ 2\nEnd`;
    await expect(solve(text)).rejects.toMatchObject({ constructor: ParseError, line: 10_002 });
  });
});

describe("limits", () => {
  const model = endless();
  const expectBest = (result, limit) => {
    expect(result).toMatchObject({ status: "limit", limit });
    expect(satisfies(model, result.values)).toBe(true);
    expect(Number(result.bound)).toBeGreaterThan(Number(result.objective));
  };

  test("a time limit gives the best point and bound", async () => {
    expectBest(await solve(model, { timeLimit: 0.7, threads: 1 }), "time");
    expectBest(solveSync(model, { timeLimit: 0.5 }), "time");
  });

  test("an abort on the pool gives them too, while the event loop runs", async () => {
    const controller = new AbortController();
    let turns = 0;
    const timer = setInterval(() => turns++, 1);
    const onProgress = ({ objective }) => objective && turns > 200 && controller.abort();
    const result = await solve(model, { signal: controller.signal, onProgress });
    clearInterval(timer);
    expectBest(result, "abort");
    const { place, timeline, milliseconds } = result.stats;
    const times = [...timeline.map((moment) => moment.milliseconds), milliseconds];
    expect([place, timeline.at(-1).objective, times]).toEqual([
      "pool",
      String(result.objective),
      times.toSorted((a, b) => a - b),
    ]);
  });

  test("a call that is over before it starts still resolves", async () => {
    expect(await solve(model, { signal: AbortSignal.abort() })).toMatchObject({ status: "limit", limit: "abort" });
    expect(await solve(model, { timeLimit: 0, certificate: true })).toMatchObject({
      limit: "time",
      certificate: { version: 1 },
    });
  });

  test("an error in onProgress stops the solve", async () => {
    const onProgress = ({ milliseconds }) => {
      if (milliseconds > 300) throw new RangeError("mine");
    };
    await expect(solve(model, { onProgress })).rejects.toThrow(RangeError);
  });
});

describe("proofs", () => {
  test("a scan's strongest supergroup is at the top, in either sense", async () => {
    const options = { basis: ["w", "z"], delta: { z: [11, 6n, 2], w: 1 } };
    expect(await bound(paper, options)).toMatchObject({ lp: "0", group: "2", bound: "8", order: "54" });
    const flipped = { maximize: { x: -4, y: -1 }, subjectTo: paper.subjectTo };
    expect((await bound(flipped, options)).bound).toBe("-8");
    await expect(bound(paper, { delta: { z: [] } })).rejects.toThrow(/empty/);
  });

  test("an infinite bound is null", async () => {
    const model = { minimize: { x: 1 }, subjectTo: [{ terms: { x: 4, y: 6 }, "=": 2 }] };
    expect(await bound(model, { delta: { y: 4 } })).toMatchObject({ status: "bounded", bound: null });
  });

  test("a certificate passes, and fails once changed", async () => {
    const { certificate } = await solve(paper, { certificate: true });
    expect(await verify(paper, certificate)).toMatchObject({
      valid: true,
      status: "optimal",
      objective: "13",
      bound: "13",
    });
    expect(await verify(paper, { ...certificate, objective: "12" })).toMatchObject({ valid: false });
    await expect(verify(paper, { ...certificate, version: 2 })).rejects.toBeInstanceOf(InputError);
  });
});
