/** Writes a model in the JSON form. */
import { abs } from "../../core/integer.js";
import { compare, formatRational, ONE, type Rational } from "../../core/rational.js";
import { isPlain, statedRange } from "../../model/conditions.js";
import { isEquality, type Model, type Objective, type Range, type Variable } from "../../model/model.js";
import { snapped } from "../snap.js";

const string = JSON.stringify;

/**
 * One constraint or bound to a line. The objective lists every variable, which keeps their order.
 * The version is the first that can hold the model.
 */
export function writeJson(model: Model): string {
  const { name, sense, constant, variables, constraints, tieBreakers } = model;
  const terms = (columns: readonly number[], values: readonly Rational[]): string =>
    inline(columns.map((j, k) => `${string(variables[j].name)}: ${numeric(values[k])}`));
  const rows = constraints.map((row) => {
    const sides = relations(row);
    const named = [`"name": ${string(row.name)}`, `"terms": ${terms(row.columns, row.coefficients)}`];
    const when = row.when ? [`"when": { ${string(variables[row.when.column].name)}: ${row.when.value} }`] : [];
    return inline([...named, ...(sides.length > 0 ? sides : ['"<=": "inf"']), ...when]);
  });
  const bounds = variables.flatMap((variable) => {
    const text = bound(variable);
    return text ? [`${string(variable.name)}: ${text}`] : [];
  });
  const continuous = variables.filter(({ integer }) => !integer).map((variable) => string(variable.name));
  const first = { sense, constant, columns: [...variables.keys()], coefficients: variables.map(({ cost }) => cost) };
  const objective = (own: Objective): string[] => [
    `"${own.sense}": ${terms(own.columns, own.coefficients)}`,
    ...(own.constant.numerator === 0n ? [] : [`"constant": ${numeric(own.constant)}`]),
  ];
  const parts = [
    `"version": ${isPlain(model) ? 1 : 2}`,
    name !== undefined && `"name": ${string(name)}`,
    ...(tieBreakers
      ? [`"objectives": [\n    ${[first, ...tieBreakers].map((each) => inline(objective(each))).join(",\n    ")}\n  ]`]
      : objective(first)),
    rows.length > 0 && `"subjectTo": [\n    ${rows.join(",\n    ")}\n  ]`,
    bounds.length > 0 && `"bounds": {\n    ${bounds.join(",\n    ")}\n  }`,
    continuous.length > 0 && `"continuous": [${continuous.join(", ")}]`,
  ];
  return `{\n  ${parts.filter(Boolean).join(",\n  ")}\n}\n`;
}

const inline = (entries: readonly string[]): string => (entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}");

/** A JSON number where any reader's doubles give it back unchanged and it does not look rounded, and otherwise a string. */
function numeric(value: Rational): string {
  const text = formatRational(value);
  const isSafe = abs(value.numerator) < 2n ** 53n && String(Number(text)) === text;
  return isSafe && !snapped(text, value, false) ? text : `"${text}"`;
}

function relations(range: Range): string[] {
  const { lower, upper } = range;
  if (isEquality(range)) return [`"=": ${numeric(range.lower)}`];
  return [...(lower ? [`">=": ${numeric(lower)}`] : []), ...(upper ? [`"<=": ${numeric(upper)}`] : [])];
}

function bound(variable: Variable): string | undefined {
  const { lower, upper, integer } = variable;
  if (variable.threshold)
    return inline([...(lower ? [] : ['">=": "-inf"']), ...relations(statedRange(variable)), '"orZero": true']);
  if (!lower) return upper ? inline(['">=": "-inf"', ...relations({ upper })]) : '"free"';
  if (lower.numerator !== 0n || isEquality(variable)) return inline(relations(variable));
  return upper && (integer && compare(upper, ONE) === 0 ? '"binary"' : inline(relations({ upper })));
}
