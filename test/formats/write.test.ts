import fc from "fast-check";
import loadHighs from "highs";
import { expect, test } from "vitest";
import { approximate } from "../../src/core/integer.js";
import { formatRational, ONE, rational, ZERO } from "../../src/core/rational.js";
import { formatModel, modelFromSpec, parseText } from "../../src/formats/index.js";
import { orZero } from "../../src/model/conditions.js";
import { lowerPure } from "../../src/model/lower.js";
import { bruteForce } from "../support/programs.js";
import { runs } from "../support/runs.js";
import { anyNumbers, models, read, smallNumbers } from "./support.js";

test.each(["lp", "mps", "json"] as const)("any model comes back from %s exactly", (format) => {
  const property = fc.property(models(anyNumbers), (model) => {
    const { warnings, ...back } = parseText(Buffer.from(formatModel(model, format)));
    expect({ ...back, warnings: [] }).toEqual(model);
    expect(warnings.filter((warning) => !/N row|negative upper|look rounded/.test(warning))).toEqual([]);
  });
  fc.assert(property, runs(100));
});

test.each(["lp", "mps", "json"] as const)("conditions come back from %s exactly", (format) => {
  const choices = fc.array(fc.nat(2), { minLength: 4, maxLength: 4 });
  const property = fc.property(models(smallNumbers), choices, choices, (plain, semis, whens) => {
    const z = { name: "the switch", cost: ZERO, integer: true, lower: ZERO, upper: ONE };
    const column = plain.variables.length;
    const model = {
      ...plain,
      variables: [...plain.variables.map((own, j) => (semis[j] ? { ...own, ...orZero(own) } : own)), z],
      constraints: plain.constraints.map((row, i) =>
        whens[i] < 2 ? { ...row, when: { column, value: whens[i] } } : row,
      ),
    };
    const isEndless = model.variables.some(({ threshold }) => threshold && formatRational(threshold).includes("/"));
    if (isEndless && format !== "json") expect(() => formatModel(model, format)).toThrow("write the model as JSON");
    else expect({ ...parseText(formatModel(model, format)), warnings: [] }).toEqual(model);
  });
  fc.assert(property, runs(60));
});

test("several objectives come back from JSON, and the other formats refuse them", () => {
  const model = modelFromSpec({ objectives: [{ maximize: { x: 1 } }, { minimize: { y: "1/3", x: 2 }, constant: 4 }] });
  expect(parseText(formatModel(model, "json"))).toEqual(model);
  expect(() => formatModel(model, "lp")).toThrow("hold one objective");
});

const highs = await loadHighs();

test.each(["lp", "mps"] as const)("highs finds the true optimum of what we write as %s", (format) => {
  const boxed = models(smallNumbers)
    .filter(({ variables }) => variables.length > 0)
    .map((model) => ({
      ...model,
      variables: model.variables.map((variable, j) => ({
        ...variable,
        integer: true,
        lower: j % 2 ? rational(0n) : rational(-7n, 3n),
        upper: j % 3 ? rational(1n) : rational(7n, 2n),
      })),
      constraints: model.constraints.map((row, i) => (i > 0 ? { ...row, lower: rational(-10n, 3n) } : row)),
    }));
  const property = fc.property(boxed, (model) => {
    const { program, objective } = lowerPure(model);
    const best = bruteForce(program);
    const [status, value] = highs.withModel({ format, data: formatModel(model, format) }, (peer) => {
      peer.options.set({ output_flag: false, mip_rel_gap: 0 });
      peer.run();
      return [peer.getModelStatus(), peer.getObjectiveValue()];
    });
    expect(status).toBe(highs.constants.modelStatus[best === undefined ? "infeasible" : "optimal"]);
    if (best === undefined) return;
    const { numerator, denominator } = objective(rational(best));
    expect(value).toBeCloseTo(
      (format === "mps" && model.sense === "maximize" ? -1 : 1) * approximate(numerator, denominator),
      4,
    );
  });
  fc.assert(property, runs(30));
});

test.each(["lp", "mps"] as const)("highs reads our semi-continuous and semi-integer variables in %s", (format) => {
  const model = modelFromSpec({
    minimize: { x: 1, y: 1, z: 1 },
    subjectTo: [
      { terms: { x: 1 }, ">=": 1 },
      { terms: { y: 2 }, ">=": 7 },
    ],
    bounds: Object.fromEntries(["x", "y", "z"].map((name) => [name, { ">=": 2.5, "<=": 9, orZero: true }])),
    continuous: ["x"],
  });
  const value = highs.withModel({ format, data: formatModel(model, format) }, (peer) => {
    peer.options.set({ output_flag: false });
    peer.run();
    return peer.getObjectiveValue();
  });
  expect(value).toBeCloseTo(6.5, 6);
});

test("notes survive an editor's blanks", () => {
  const model = modelFromSpec({ maximize: { x: 2 }, constant: 3 });
  const text = formatModel(model, "mps").replaceAll(" ", "\u00a0").replace(/^/gm, "  ");
  expect(read(text)).toEqual(["maximize 3", "x costs 2, integer 0.."]);
});

test("a note that no longer fits an edited file is not applied", () => {
  const text = formatModel(modelFromSpec({ subjectTo: [{ name: "r", terms: { x: 2 }, ">=": 1, "<=": 9 }] }), "lp");
  const edited = text.replace("r_upper: + 2 x", "r_upper: + 5 x");
  expect(read(text).slice(2)).toEqual(["r: 2 x in 1..9"]);
  expect(read(edited).slice(2)).toEqual(["r: 2 x in 1..", "r_upper: 5 x in ..9"]);
  expect(parseText(edited).warnings).toEqual([expect.stringContaining("do not fit")]);
});
