/** Builds and reads the two tables of a compiled model: an exact one for small right sides, and Gomory's for large ones. */
import type { Budget } from "../../core/budget.js";
import { InputError } from "../../core/errors.js";
import type { Point, Program } from "../../core/program.js";
import type { Rational } from "../../core/rational.js";
import { MILLISECOND } from "../../core/work.js";
import { evaluate, violation } from "../../model/check.js";
import { extensionOf } from "../../model/conditions.js";
import { lowerPure, scaleSides } from "../../model/lower.js";
import type { Model } from "../../model/model.js";
import { type BoxTable, boxReader, buildBox, planBox } from "./box.js";
import { type CornerTable, cornerReader, cornerTable } from "./corner.js";

/** Either table is left out if the model cannot have it. Plain data. */
export type Tables = { readonly box?: BoxTable; readonly corner?: CornerTable };

/** `largest` is the model with the greatest sides that the user wants answered exactly. */
export type Compilation = { readonly model: Model; readonly largest?: Model };

/** Without the option `upTo`, the exact table is built only if it takes no more than this. */
const DEFAULT_BOX = { work: 300 * MILLISECOND, bytes: 2 ** 26 };

function defaultBox(program: Program, budget: Budget): BoxTable | undefined {
  const plan = planBox(program);
  const isSmall =
    typeof plan !== "string" &&
    plan.work <= DEFAULT_BOX.work &&
    plan.bytes <= Math.min(DEFAULT_BOX.bytes, budget.memory / 2);
  return isSmall ? buildBox(plan, budget) : undefined;
}

/** Why a model can have no table, whatever its size. */
const obstacleIn = (model: Model): string | undefined =>
  model.variables.every(({ integer }) => integer) ? extensionOf(model) : "it has a continuous variable";

function requestedBox(largest: Model, budget: Budget): BoxTable {
  const plan = obstacleIn(largest) ?? planBox(lowerPure(largest, budget).program);
  if (typeof plan === "string")
    throw new InputError(`The option upTo asks for an exact table, and this model has none: ${plan}`);
  return buildBox(plan, budget);
}

export function compileTables({ model, largest }: Compilation, budget: Budget): Tables {
  const requested = largest && requestedBox(largest, budget);
  if (obstacleIn(model)) return {};
  const { program } = lowerPure(model, budget);
  const box = requested ?? defaultBox(program, budget);
  return { box, corner: cornerTable(program, { ...budget, memory: budget.memory - (box?.marks.length ?? 0) }) };
}

/** Which table answered, and with what. If there is no `optimum`, the model is infeasible. */
type TableAnswer = {
  readonly table: keyof Tables;
  readonly optimum?: { readonly point: Point; readonly objective: Rational };
};

/** Returns a function from `withSides(model, ...)` to its answer, or to undefined where the tables cannot tell. */
export function tableSolver(model: Model, { box, corner }: Tables): (changed: Model) => TableAnswer | undefined {
  const lowered = lowerPure(model);
  const [readBox, readCorner] = [box && boxReader(box), corner && cornerReader(corner)];
  return (changed) => {
    const sides = changed.constraints.map((row, i) => scaleSides(row, lowered.rowScale[i]));
    const exact = readBox?.(sides);
    if (exact === "infeasible") return { table: "box" };
    const point = exact ?? readCorner?.(sides);
    if (!point) return undefined;
    const values = lowered.values(point);
    const fault = violation(changed, values);
    if (fault && exact) throw new Error(`A table's point fails its last check: ${fault}`);
    if (fault) return undefined;
    return { table: exact ? "box" : "corner", optimum: { point, objective: evaluate(changed, values) } };
  };
}
