import { abs } from "../../exact/integer.js";
import { compare, formatRational, ONE, type Rational } from "../../exact/rational.js";
import { isEquality, type Model, type Range, type Variable } from "../../model/model.js";

const string = JSON.stringify;

/** One constraint or bound to a line. The objective lists every variable, which keeps their order. */
export function writeJson({ name, sense, constant, variables, constraints }: Model): string {
  const terms = (columns: readonly number[], values: readonly Rational[]): string =>
    inline(columns.map((j, k) => `${string(variables[j].name)}: ${numeric(values[k])}`));
  const rows = constraints.map((row) => {
    const sides = relations(row);
    const named = [`"name": ${string(row.name)}`, `"terms": ${terms(row.columns, row.coefficients)}`];
    return inline([...named, ...(sides.length > 0 ? sides : ['"<=": "inf"'])]);
  });
  const bounds = variables.flatMap((variable) => {
    const text = bound(variable);
    return text ? [`${string(variable.name)}: ${text}`] : [];
  });
  const continuous = variables.filter(({ integer }) => !integer).map((variable) => string(variable.name));
  const parts = [
    '"version": 1',
    name !== undefined && `"name": ${string(name)}`,
    `"${sense}": ${terms(
      [...variables.keys()],
      variables.map(({ cost }) => cost),
    )}`,
    constant.numerator !== 0n && `"constant": ${numeric(constant)}`,
    rows.length > 0 && `"subjectTo": [\n    ${rows.join(",\n    ")}\n  ]`,
    bounds.length > 0 && `"bounds": {\n    ${bounds.join(",\n    ")}\n  }`,
    continuous.length > 0 && `"continuous": [${continuous.join(", ")}]`,
  ];
  return `{\n  ${parts.filter(Boolean).join(",\n  ")}\n}\n`;
}

const inline = (entries: readonly string[]): string => (entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}");

/** A JSON number where any reader's doubles give it back unchanged, and otherwise a string. */
function numeric(value: Rational): string {
  const text = formatRational(value);
  return abs(value.numerator) < 2n ** 53n && String(Number(text)) === text ? text : `"${text}"`;
}

function relations(range: Range): string[] {
  const { lower, upper } = range;
  if (isEquality(range)) return [`"=": ${numeric(range.lower)}`];
  return [...(lower ? [`">=": ${numeric(lower)}`] : []), ...(upper ? [`"<=": ${numeric(upper)}`] : [])];
}

function bound(variable: Variable): string | undefined {
  const { lower, upper, integer } = variable;
  if (!lower) return upper ? inline(['">=": "-inf"', ...relations({ upper })]) : '"free"';
  if (lower.numerator !== 0n || isEquality(variable)) return inline(relations(variable));
  return upper && (integer && compare(upper, ONE) === 0 ? '"binary"' : inline(relations({ upper })));
}
