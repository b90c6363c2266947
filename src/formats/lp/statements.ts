/** The CPLEX LP format: an objective, then sections of constraints, bounds and integer variables in any order. */
import { add, compare, negate, ONE, ZERO } from "../../core/rational.js";
import { gcdWork } from "../../core/work.js";
import type { Model } from "../../model/model.js";
import { quote } from "../../model/quote.js";
import type { Draft, DraftConstraint, DraftVariable } from "../draft.js";
import { located, ParseError, severalObjectives, unsupported } from "../errors.js";
import { infinitySign, parseBit } from "../number.js";
import { parseSide, resolveSide, type WrittenSide } from "../side.js";
import { headingAt, isList, type Section } from "./keywords.js";
import { atLabel, finite, hasNoTerms, lessConstant, readSigns, readSum, type SumReader, unexpected } from "./sum.js";
import type { Tokens } from "./tokens.js";

interface LpState extends SumReader {
  section: Section | undefined;
  title: string;
  isIndented: boolean;
  readonly binaries: Set<DraftVariable>;
  /** The line of each variable first seen on a right side, where it may be a mistake, such as the unit in `<= 5 kg`. */
  readonly strays: Map<DraftVariable, number>;
}

const RELATION = "a sign or one of <=, >=, =";
const MIRROR: Readonly<Record<string, string>> = { "<=": ">=", ">=": "<=", "=": "=" };

/** The model in `tokens`, which are those of `text`. A fault is a ParseError that gives its line. */
export function readStatements(text: string, tokens: Tokens, draft: Draft): Model {
  draft.name = /^\\ ?Problem name: *(\S.*)/im.exec(text.slice(0, 4096))?.[1].trimEnd();
  const state: LpState = {
    tokens,
    draft,
    section: undefined,
    title: "",
    isIndented: false,
    margin: tokens.current.indent,
    isVariable: (name) => draft.columnOf.has(name),
    binaries: new Set(),
    strays: new Map(),
  };
  try {
    readObjective(state);
    while (tokens.current.kind !== "end") if (!enterSection(state)) readStatement(state);
    return finish(state);
  } catch (error) {
    throw located(error, { line: tokens.line });
  }
}

function enterSection(state: LpState): boolean {
  const { tokens, draft, section } = state;
  const heading = section === "end" ? undefined : headingAt(state);
  if (!heading) return false;
  const { text } = tokens.current;
  if (state.isVariable(text) && heading.section !== "end")
    draft.warn("A word that is also a variable is read as a heading", text);
  for (let k = 0; k < heading.length; k++) tokens.take();
  if (section && (heading.section === "minimize" || heading.section === "maximize")) {
    throw severalObjectives();
  }
  [state.section, state.title] = [heading.section, text];
  if (/^(?:lazy|user)$/i.test(text)) skipLevel(state);
  if (!section || isList(heading.section)) state.isIndented ||= tokens.current.indent > state.margin;
  return true;
}

/** Gurobi puts a level after the heading, as in `Lazy Constraints 2`. It only tells Gurobi when to look at the rows. */
function skipLevel({ tokens, draft }: LpState): void {
  const signs = tokens.current.kind === "sign" ? 1 : 0;
  const number = signs ? tokens.peek() : tokens.current;
  const next = tokens.peek(signs + 1);
  if (number.kind !== "number" || number.line > tokens.line || next.kind === "colon" || next.kind === "relation")
    return;
  const isUsual = signs === 0 && /^[123]$/.test(number.text);
  const line = `line ${number.line}`;
  if (next.indent >= 0 || tokens.peek(signs + 2).kind === "colon") {
    for (let k = 0; k <= signs; k++) tokens.take();
    if (!isUsual)
      draft.warn("A number after a heading is read as a level of laziness, though it is not 1, 2 or 3", line);
  } else if (isUsual) {
    draft.warn(
      "A number after a heading is read as part of the constraint on its line, not as a level of laziness",
      line,
    );
  }
}

function readObjective(state: LpState): void {
  const { tokens, draft } = state;
  const { text, line } = tokens.current;
  enterSection(state);
  if (state.section !== "minimize" && state.section !== "maximize") {
    throw new ParseError(`an LP file begins with Minimize or Maximize, found ${quote(text)}`, { line });
  }
  draft.sense = state.section;
  if (/^multi$/i.test(tokens.current.text) && /^objectives?$/i.test(tokens.peek(2).text)) {
    throw severalObjectives();
  }
  if (!headingAt(state)) readLabel(tokens);
  const { columns, coefficients, constant } = readSum(state, false);
  draft.constant = finite(constant);
  columns.forEach((j, k) => {
    const variable = draft.variables[j];
    if (variable.cost !== ZERO) draft.pace(gcdWork(variable.cost.denominator));
    variable.cost = variable.cost === ZERO ? coefficients[k] : add(variable.cost, coefficients[k]);
  });
}

function readStatement(state: LpState): void {
  const { tokens, section } = state;
  if (section === "constraints") readConstraint(state);
  else if (section === "bounds") readBound(state);
  else if (isList(section)) readKind(state);
  else if (section === "minimize" || section === "maximize") throw unexpected(tokens, "a sign or Subject To");
  else {
    const { text } = tokens.take();
    if (section === "end") throw new ParseError(`found ${quote(text)} after End`);
    throw unsupported(section === "sos" ? "SOS constraints" : "general and piecewise-linear constraints");
  }
}

function readLabel(tokens: Tokens): string {
  if (!atLabel(tokens)) return "";
  const { text } = tokens.take();
  tokens.take();
  return text;
}

function readRelation(tokens: Tokens, wanted: string): string {
  if (tokens.current.kind !== "relation") throw unexpected(tokens, wanted);
  return tokens.take().text;
}

/** Reads the condition of an indicator constraint, such as `open = 1 ->`, if there is one. */
function readIndicator({ tokens, draft }: LpState, constraint: DraftConstraint): void {
  if (tokens.current.kind !== "word" || tokens.peek().text !== "=" || tokens.peek(3).text !== "->") return;
  const [name, , { text }] = Array.from({ length: 4 }, () => tokens.take());
  const value = parseBit(text);
  if (value === undefined) throw new ParseError(`expected 0 or 1 before ->, found ${quote(text)}`);
  constraint.when = { column: draft.column(name.text), value };
  draft.indicators.set(draft.variables[constraint.when.column], name.line);
}

/** `sum <= sum`, or the range `constant <= sum <= constant`. */
function readConstraint(state: LpState): void {
  const { tokens, draft } = state;
  const constraint = draft.constraint(readLabel(tokens));
  if (/^s[12]$/i.test(tokens.current.text) && atLabel(tokens)) throw unsupported("SOS constraints");
  readIndicator(state, constraint);
  const { line } = tokens.current;
  const left = readSum(state, false);
  const relation = readRelation(tokens, hasNoTerms(left) ? "a constraint" : RELATION);
  const known = draft.variables.length;
  const isReversed = left.columns.length === 0 && !hasNoTerms(left) && !atLoneConstant(state);
  const right = readSum(state, !isReversed);
  if (hasNoTerms(right)) throw unexpected(tokens, `a number after ${relation}`);
  const { columns, coefficients } = isReversed ? right : left;
  Object.assign(constraint, { columns, coefficients });
  if (isReversed) {
    restrict(draft, constraint, MIRROR[relation], lessConstant(left.constant, right.constant));
    if (!continuesRange(tokens, relation)) return;
    restrict(draft, constraint, relation, lessConstant(readNumber(state), right.constant));
    if (constraint.name === "" && tokens.line > line) {
      draft.warn(
        "A range with no name runs over several lines; if it is meant as two constraints, name the second",
        `line ${line}`,
      );
    }
  } else {
    restrict(draft, constraint, relation, lessConstant(right.constant, left.constant));
    right.columns.forEach((j, k) => {
      draft.term(constraint, j, negate(right.coefficients[k]));
      if (j >= known) state.strays.set(draft.variables[j], tokens.line);
    });
  }
  requireBreak(state);
}

/** Takes the second relation of a range, if there is one. */
function continuesRange(tokens: Tokens, first: string): boolean {
  if (tokens.current.kind !== "relation") return false;
  if (tokens.take().text !== first || first === "=") throw new ParseError("a range needs two <= or two >=");
  return true;
}

/** Whether all that is left of the line is one number, as in `0 >= -5`. */
function atLoneConstant({ tokens }: LpState): boolean {
  const signs = tokens.current.kind === "sign" ? 1 : 0;
  const number = signs ? tokens.peek() : tokens.current;
  return number.kind === "number" && tokens.peek(signs + 1).indent >= 0;
}

/** After a constraint comes a new line, a label or a heading. Anything else could be read in two ways. */
function requireBreak(state: LpState): void {
  const { tokens } = state;
  if (tokens.current.indent >= 0 || atLabel(tokens) || headingAt(state)) return;
  throw unexpected(tokens, "the end of the constraint");
}

function restrict(draft: Draft, range: DraftConstraint | DraftVariable, relation: string, side: WrittenSide): void {
  if (relation === "<=") range.upper = resolveSide(draft, side, "upper");
  else if (relation === ">=") range.lower = resolveSide(draft, side, "lower");
  else range.lower = range.upper = resolveSide(draft, side, "equal");
}

function readNumber({ tokens, draft }: LpState): WrittenSide {
  const sign = readSigns(tokens);
  const { kind, text } = tokens.current;
  if (kind !== "number" && infinitySign(text) === 0) throw unexpected(tokens, "a number");
  return parseSide(draft, sign + tokens.take().text);
}

function readVariable({ tokens, draft }: LpState): DraftVariable {
  if (tokens.current.kind !== "word") throw unexpected(tokens, "a variable");
  const { text } = tokens.take();
  if (!draft.columnOf.has(text))
    draft.warn("A variable is declared that is in no constraint and not in the objective", text);
  return draft.variables[draft.column(text)];
}

/** `x free`, `x <= 5`, `1 <= x` or `1 <= x <= 5`, with any relation. */
function readBound(state: LpState): void {
  const { tokens, draft } = state;
  const { kind, text } = tokens.current;
  const leading = kind === "word" && infinitySign(text) === 0 ? undefined : readNumber(state);
  const relation = leading && readRelation(tokens, "one of <=, >=, = in a bound");
  const variable = readVariable(state);
  if (leading && relation) {
    restrict(draft, variable, MIRROR[relation], leading);
    if (continuesRange(tokens, relation)) restrict(draft, variable, relation, readNumber(state));
  } else if (tokens.current.text.toLowerCase() === "free") {
    tokens.take();
    variable.lower = variable.upper = undefined;
  } else {
    restrict(draft, variable, readRelation(tokens, 'one of <=, >=, = or "free" in a bound'), readNumber(state));
  }
}

function readKind(state: LpState): void {
  const { section, draft } = state;
  const variable = readVariable(state);
  if (section !== "semi") variable.integer = true;
  if (section === "binary") state.binaries.add(variable);
  else if (section !== "general") draft.semis.add(variable);
}

function finish({ draft, section, binaries, strays }: LpState): Model {
  if (section !== "end") draft.warn("The file has no End line, so it may be cut short");
  for (const [{ name, integer }, line] of strays) {
    if (integer) continue;
    throw new ParseError(`${quote(name)} on the right side is not a number or an integer variable`, { line });
  }
  for (const variable of binaries) {
    const { name, lower, upper } = variable;
    if (!lower || lower.numerator < 0n || (upper && compare(upper, ONE) > 0))
      draft.warn("A binary with a wider bound is read as 0 or 1, though some solvers keep the bound", name);
    if (!variable.lower || variable.lower.numerator < 0n) variable.lower = ZERO;
    if (!variable.upper || compare(variable.upper, ONE) > 0) variable.upper = ONE;
  }
  for (const variable of draft.variables) {
    const { name, lower, upper } = variable;
    if (draft.semis.has(variable) || lower !== ZERO || !upper || upper.numerator >= 0n) continue;
    draft.warn("A negative upper bound leaves the lower bound at 0, so no value fits", name);
  }
  return draft.finish();
}
