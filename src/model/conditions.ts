/** The parts of a model that hold only in some cases: indicator rows, and variables that are either 0 or past a threshold. */
import { compare, negate, ONE, type Rational, rational, ZERO } from "../core/rational.js";
import type { Constraint, Indicator, Model, Range, Variable } from "./model.js";
import { quote } from "./quote.js";

export const hasConditions = ({ variables, constraints }: Model): boolean =>
  constraints.some(({ when }) => when) || variables.some(({ threshold }) => threshold);

/** Whether the model has one objective, and no conditions. Only such a model can be lowered. */
export const isPlain = (model: Model): boolean => !model.tieBreakers && !hasConditions(model);

/** What keeps a model from being plain, as a phrase. */
export function extensionOf({ variables, constraints, tieBreakers }: Model): string | undefined {
  const [row, variable] = [constraints.find(({ when }) => when), variables.find(({ threshold }) => threshold)];
  if (row) return `the constraint ${quote(row.name)} has a condition`;
  if (variable) return `the variable ${quote(variable.name)} is semi-${variable.integer ? "integer" : "continuous"}`;
  return tieBreakers && "it has several objectives";
}

/** The plain model that is left without the conditions and the later objectives. It has every point of the model. */
export const relaxed = (model: Model): Model => ({
  ...model,
  variables: model.variables.map((variable) => (variable.threshold ? { ...variable, threshold: undefined } : variable)),
  constraints: model.constraints.filter(({ when }) => !when),
  tieBreakers: undefined,
});

/** The bounds of a variable that is in the range or else 0. The range 3..8 becomes 0..8 with the threshold 3. */
export function orZero({ lower, upper }: Range): Range & Pick<Variable, "threshold"> {
  if (lower && upper && compare(lower, upper) > 0) return { lower: ZERO, upper: ZERO };
  if (lower && lower.numerator > 0n) return { lower: ZERO, upper, threshold: lower };
  return upper && upper.numerator < 0n ? { lower, upper: ZERO, threshold: upper } : { lower, upper };
}

/** Undoes `orZero`: the variable's range as a file states it, without the value 0. */
export const statedRange = ({ lower, upper, threshold }: Variable): Range =>
  !threshold ? { lower, upper } : threshold.numerator > 0n ? { lower: threshold, upper } : { lower, upper: threshold };

export const isZeroOrOne = ({ integer, lower, upper }: Variable): boolean =>
  integer && !!lower && !!upper && lower.numerator >= 0n && compare(upper, ONE) <= 0;

export const isMet = ({ column, value }: Indicator, values: readonly Rational[]): boolean =>
  (values[column].numerator !== 0n) === (value === 1);

/** Replaces each threshold by two rows and a new binary, which is 1 just where the variable is not 0. The binaries come last. */
export function withSwitches(model: Model): Model {
  const [variables, constraints] = [[...model.variables], [...model.constraints]];
  model.variables.forEach(({ name, threshold }, j) => {
    if (!threshold) return;
    variables[j] = { ...variables[j], threshold: undefined };
    const column = variables.push({ name, cost: ZERO, integer: true, lower: ZERO, upper: ONE }) - 1;
    const [beyond, none] = threshold.numerator > 0n ? (["lower", "upper"] as const) : (["upper", "lower"] as const);
    constraints.push(
      { name, columns: [j, column], coefficients: [ONE, negate(threshold)], [beyond]: ZERO },
      { name, columns: [j], coefficients: [ONE], [none]: ZERO, when: { column, value: 0 } },
    );
  });
  return { ...model, variables, constraints };
}

/** The two models in which an indicator's variable is fixed: first so that it is not met, and then so that it is. */
export function casesOf(model: Model, { column, value }: Indicator): Model[] {
  const variable = model.variables[column];
  return [1 - value, value].flatMap((chosen): Model[] => {
    const fixed = rational(BigInt(chosen));
    if (compare(fixed, variable.lower as Rational) < 0 || compare(fixed, variable.upper as Rational) > 0) return [];
    const constraints = model.constraints.flatMap((row): Constraint[] =>
      row.when?.column !== column ? [row] : row.when.value === chosen ? [{ ...row, when: undefined }] : [],
    );
    return [
      { ...model, variables: model.variables.with(column, { ...variable, lower: fixed, upper: fixed }), constraints },
    ];
  });
}
