/** The tokens of the CPLEX LP format. A backslash starts a comment that runs to the end of its line. */
import type { Pace } from "../../exact/budget.js";

export interface Token {
  readonly kind: "word" | "number" | "sign" | "relation" | "colon" | "other" | "end";
  /** Signs and relations are normalised to "+", "-", "<=", ">=" and "=". */
  readonly text: string;
  readonly line: number;
  /** How far the token is indented if it is the first on its line, and otherwise -1. */
  readonly indent: number;
}

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const WORD = /[^\s\\+\-−<>=≤≥:*^[\],;/.][^\s\\+\-−<>=≤≥:*^[]*/y;
/** Modelling tools write subscripts as x[1,-2], which the format's own list of characters leaves out. */
const SUBSCRIPT = /\[(?:[^\s\\[\]]{0,255}\])?[^\s\\+\-−<>=≤≥:*^[]*/y;
/** What stands between blanks and operators, with any hyphens inside it. */
export const CHUNK = /[^\s\\+\-<>=≤≥:*^][^\s\\+<>=≤≥:*^]{0,254}/y;
const OPERATOR = /<->|->|<=?|>=?|=[<>=]?|./uy;
const SPACE = /\s/;

const OPERATORS = new Map<string, readonly [Token["kind"], string]>([
  ["+", ["sign", "+"]],
  ["-", ["sign", "-"]],
  ["−", ["sign", "-"]],
  [":", ["colon", ":"]],
  ...["<", "<=", "=<", "≤"].map((text) => [text, ["relation", "<="]] as const),
  ...[">", ">=", "=>", "≥"].map((text) => [text, ["relation", ">="]] as const),
  ...["=", "=="].map((text) => [text, ["relation", "="]] as const),
]);

/** A stream of tokens that can look ahead. */
export class Tokens {
  current: Token;
  /** The line of the last token taken. */
  line = 1;
  /** Whether a word has come straight after a number, or a minus straight after a word. */
  isCramped = false;
  private readonly ahead: Token[] = [];
  private readonly text: string;
  private readonly pace: Pace;
  private readonly names: ReadonlySet<string> | undefined;
  private at = 0;
  private scanLine = 1;
  private lineStart = 0;

  /** `names` are words, whatever characters they have. */
  constructor(text: string, pace: Pace, names?: ReadonlySet<string>) {
    this.names = names;
    this.pace = pace;
    this.text = text;
    this.current = this.scan();
  }

  take(): Token {
    const token = this.current;
    this.line = token.line;
    this.current = this.ahead.shift() ?? this.scan();
    return token;
  }

  /** The token `distance` after the current one. */
  peek(distance = 1): Token {
    while (this.ahead.length < distance) this.ahead.push(this.scan());
    return this.ahead[distance - 1];
  }

  private scan(): Token {
    const lastLine = this.scanLine;
    this.pace(300);
    this.skipBlanks();
    const { text, at: start, scanLine: line } = this;
    if (start >= text.length) return { kind: "end", text: "", line: lastLine, indent: 0 };
    const indent = this.lineStart < 0 ? -1 : start - this.lineStart;
    this.lineStart = -1;
    if (this.names && this.match(CHUNK)) {
      if (this.names.has(text.slice(start, this.at)))
        return { kind: "word", text: text.slice(start, this.at), line, indent };
      this.at = start;
    }
    if (this.match(NUMBER)) {
      this.isCramped ||= text[this.at] >= "A";
      return { kind: "number", text: text.slice(start, this.at), line, indent };
    }
    if (this.match(WORD)) {
      for (; text[this.at] === "["; this.pace(100)) this.match(SUBSCRIPT);
      this.isCramped ||= text[this.at] === "-";
      return { kind: "word", text: text.slice(start, this.at), line, indent };
    }
    this.match(OPERATOR);
    const written = text.slice(start, this.at);
    const [kind, normal] = OPERATORS.get(written) ?? ["other", written];
    return { kind, text: normal, line, indent };
  }

  private match(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private skipBlanks(): void {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const character = text[this.at];
      if (character !== " " || (this.at & 15) === 0) this.pace(20);
      if (character === "\n") {
        this.scanLine++;
        this.lineStart = this.at + 1;
      } else if (character === "\\") {
        const end = text.indexOf("\n", this.at);
        this.at = (end < 0 ? text.length : end) - 1;
      } else if (character !== " " && ((character > " " && character <= "~") || !SPACE.test(character))) return;
    }
  }
}
