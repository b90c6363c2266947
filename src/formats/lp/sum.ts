/** Linear expressions in an LP file. */
import { add, negate, ONE, type Rational } from "../../core/rational.js";
import { gcdWork } from "../../core/work.js";
import { quote } from "../../model/quote.js";
import type { Draft } from "../draft.js";
import { located, ParseError, unsupported } from "../errors.js";
import { fromInteger, infinitySign } from "../number.js";
import { parseSide, requireDecimal, type WrittenSide, ZERO_SIDE } from "../side.js";
import { type HeadingContext, headingAt } from "./keywords.js";
import type { Token, Tokens } from "./tokens.js";

export interface SumReader extends HeadingContext {
  readonly draft: Draft;
}

interface Expression {
  readonly columns: number[];
  readonly coefficients: Rational[];
  /** Undefined if no constant was written. */
  constant: WrittenSide | undefined;
  endsInVariable: boolean;
}

export const hasNoTerms = ({ columns, constant }: Expression): boolean => columns.length === 0 && !constant;

/** The error for a token that is not `wanted`. Parts of the format that are not linear are named as such. */
export function unexpected({ current, line: lastLine }: Tokens, wanted: string): unknown {
  const { kind, text, line } = current;
  if (kind === "other" && "[^*".includes(text)) return located(unsupported("quadratic terms"), { line });
  const found = kind === "end" ? "the end of the file" : quote(text);
  const hint = (kind === "other" && HINTS[text]) || (line > lastLine ? ` on line ${line}` : "");
  return new ParseError(`expected ${wanted}, found ${found}${hint}`, { line: kind === "other" ? line : lastLine });
}

const HINTS: Readonly<Record<string, string>> = {
  ";": "; statements do not end in a semicolon in the CPLEX LP format",
  ",": "; numbers take a decimal point and no separators, and lists take spaces",
  "->": "; an indicator constraint begins as in `open = 1 ->`",
  "<->": "; a condition can only go one way, so write two constraints with `->`",
  "/": "; the LP format has no fractions, but the JSON form has",
};

export const atLabel = (tokens: Tokens): boolean =>
  (tokens.current.kind === "word" || tokens.current.kind === "number") && tokens.peek().kind === "colon";

/** Reads terms for as long as they go on. With `oneLine`, a sign on a later line begins the next statement. */
export function readSum(reader: SumReader, oneLine: boolean): Expression {
  const { tokens } = reader;
  const sum: Expression = { columns: [], coefficients: [], constant: undefined, endsInVariable: false };
  if (tokens.current.kind === "number" ? !atLabel(tokens) : atVariable(reader, false))
    readTerm(reader, sum, "+", oneLine);
  for (;;) {
    if (tokens.current.kind === "sign" && !(oneLine && tokens.current.indent >= 0 && !hasNoTerms(sum))) {
      readTerm(reader, sum, readSigns(tokens), oneLine);
    } else if (!oneLine && sum.endsInVariable && atUnsignedTerm(reader)) {
      reader.draft.warn("Terms with no sign between them are added", `line ${tokens.current.line}`);
      readTerm(reader, sum, "+", oneLine);
    } else return sum;
  }
}

/** `2 y`, or `y` on the same line. HiGHS and CBC take the plus for granted. */
function atUnsignedTerm(reader: SumReader): boolean {
  const { tokens } = reader;
  const { kind, indent, line } = tokens.current;
  if (kind !== "number") return indent < 0 && atVariable(reader, true);
  return tokens.peek().kind === "word" && tokens.peek().line === line && tokens.peek(2).kind !== "colon";
}

export function readSigns(tokens: Tokens): "+" | "-" {
  let negative = false;
  while (tokens.current.kind === "sign") negative = negative !== (tokens.take().text === "-");
  return negative ? "-" : "+";
}

/** Whether the current word goes on with an expression, where a label or a heading could come as well. */
function atVariable(reader: SumReader, mayEnd: boolean): boolean {
  const { tokens } = reader;
  if (tokens.current.kind !== "word" || atLabel(tokens)) return false;
  return !((mayEnd || tokens.current.indent >= 0) && headingAt(reader));
}

function readTerm(reader: SumReader, sum: Expression, sign: "+" | "-", oneLine: boolean): void {
  const { tokens } = reader;
  const first: Token = tokens.current;
  if (first.kind === "word" && infinitySign(first.text) !== 0) {
    addConstant(reader, sum, parseSide(reader.draft, sign + tokens.take().text));
  } else if (first.kind === "word" && !atLabel(tokens) && !(first.indent >= 0 && headingAt(reader))) {
    addVariable(reader, sum, sign === "-" ? fromInteger(-1) : ONE);
  } else if (first.kind === "number") {
    const numeral = sign + tokens.take().text;
    const times = tokens.current.text === "*" && tokens.peek().kind === "word";
    if (times) tokens.take();
    const isCoefficient = times || (!(oneLine && tokens.current.indent >= 0) && atVariable(reader, oneLine));
    if (isCoefficient) addVariable(reader, sum, requireDecimal(reader.draft, numeral));
    else addConstant(reader, sum, parseSide(reader.draft, numeral));
  } else throw unexpected(tokens, `a number or a variable after "${sign}"`);
}

function addVariable({ tokens, draft }: SumReader, sum: Expression, coefficient: Rational): void {
  const name = tokens.take().text;
  if (name[0] === "(" && !name.includes(")"))
    throw new ParseError("the LP format has no parentheses; multiply them out");
  if (name.length === 3 && /^nan$/i.test(name))
    throw new ParseError(`expected a number or a variable, found ${quote(name)}`);
  draft.term(sum, draft.column(name), coefficient);
  sum.endsInVariable = true;
}

function addConstant({ draft }: SumReader, sum: Expression, constant: WrittenSide): void {
  sum.endsInVariable = false;
  if (sum.constant) draft.pace(gcdWork(sum.constant.value.denominator));
  sum.constant = sum.constant ? { value: add(finite(sum.constant), finite(constant)) } : constant;
}

export function finite({ value, infinite }: WrittenSide = ZERO_SIDE): Rational {
  if (infinite === "always") throw new ParseError("infinity must stand alone on its side of a relation");
  return value;
}

/** `side` after the constant `offset` has moved over to it from the other side of a relation. */
export function lessConstant(side: WrittenSide = ZERO_SIDE, offset?: WrittenSide): WrittenSide {
  if (!offset) return side;
  const amount = finite(offset);
  if (side.infinite === "always") return side;
  return { value: add(side.value, negate(amount)), infinite: side.infinite };
}
