/** The tokens of the CPLEX LP format. A backslash starts a comment that runs to the end of its line. */
import type { Pace } from "../../core/budget.js";

export interface Token {
  readonly kind: "word" | "number" | "sign" | "relation" | "colon" | "other" | "end";
  /** Signs and relations are normalised to "+", "-", "<=", ">=" and "=". */
  readonly text: string;
  readonly line: number;
  /** How far the token is indented if it is the first on its line, and otherwise -1. */
  readonly indent: number;
}

// \u2212, \u2264 and \u2265 are the typeset minus, <= and >=. One such character unescaped would double the bundle's size in memory.
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const WORD = /[^\s\\+\-\u2212<>=\u2264\u2265:*^[\],;/.][^\s\\+\-\u2212<>=\u2264\u2265:*^[]*/y;
/** Modelling tools write subscripts as x[1,-2], which the format's own list of characters leaves out. */
const SUBSCRIPT = /\[(?:[^\s\\[\]]{0,255}\])?[^\s\\+\-\u2212<>=\u2264\u2265:*^[]*/y;
/** What stands between blanks and operators, with any hyphens inside it. */
export const CHUNK = /[^\s\\+\-<>=\u2264\u2265:*^][^\s\\+<>=\u2264\u2265:*^]{0,254}/y;
const OPERATOR = /<->|->|<=?|>=?|=[<>=]?|./uy;
const SPACE = /\s/;

const [LINE_FEED, BLANK, PLUS, MINUS, BACKSLASH] = [..."\n +-\\"].map((character) => character.charCodeAt(0));
const isDigit = (code: number): boolean => code >= 48 && code <= 57;
/** A to Z, a to z, or the underscore. */
const isLetter = (code: number): boolean => ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;

const PACED_CHARACTERS = 1024;
const CHARACTER_WORK = 50;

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
  hasJoinedTokens = false;
  private readonly ahead: Token[] = [];
  private at = 0;
  private paced = 0;
  private scanLine = 1;
  private lineStart = 0;

  /** Each of `names` is taken as one word, whatever characters it has. */
  constructor(
    private readonly text: string,
    private readonly pace: Pace,
    private readonly names?: ReadonlySet<string>,
  ) {
    this.current = this.scan();
  }

  take(): Token {
    const token = this.current;
    this.line = token.line;
    this.current = this.ahead.length > 0 ? (this.ahead.shift() as Token) : this.scan();
    return token;
  }

  /** The token `distance` after the current one. */
  peek(distance = 1): Token {
    while (this.ahead.length < distance) this.ahead.push(this.scan());
    return this.ahead[distance - 1];
  }

  private scan(): Token {
    const lastLine = this.scanLine;
    this.skipBlanks();
    const { text, at: start, scanLine: line } = this;
    if (start >= text.length) return { kind: "end", text: "", line: lastLine, indent: 0 };
    const indent = this.lineStart < 0 ? -1 : start - this.lineStart;
    this.lineStart = -1;
    const kind = (!this.names && this.matchPlainly()) || this.matchFully();
    const written = text.slice(start, this.at);
    if (kind) return { kind, text: written, line, indent };
    const operator = OPERATORS.get(written);
    return { kind: operator?.[0] ?? "other", text: operator?.[1] ?? written, line, indent };
  }

  /** Most tokens are a sign, an integer or a plain name before a blank, and need no regular expression. */
  private matchPlainly(): Token["kind"] | undefined {
    const { text, at } = this;
    const first = text.charCodeAt(at);
    const kind =
      first === PLUS || first === MINUS ? "sign" : isDigit(first) ? "number" : isLetter(first) ? "word" : undefined;
    let end = at + 1;
    let code = text.charCodeAt(end);
    while (isDigit(code) ? kind !== "sign" : kind === "word" && isLetter(code)) code = text.charCodeAt(++end);
    if (!kind || (code !== BLANK && code !== LINE_FEED)) return undefined;
    this.at = end;
    return kind;
  }

  /** Matches any token by regular expressions, and returns its kind; undefined for an operator. */
  private matchFully(): Token["kind"] | undefined {
    const { text, at: start } = this;
    if (this.names && this.match(CHUNK) && this.names.has(text.slice(start, this.at))) return "word";
    this.at = start;
    if (this.match(NUMBER)) {
      this.hasJoinedTokens ||= text[this.at] >= "A";
      return "number";
    }
    if (!this.match(WORD)) return void this.match(OPERATOR);
    for (; text[this.at] === "["; this.pace(100)) this.match(SUBSCRIPT);
    this.hasJoinedTokens ||= text[this.at] === "-";
    return "word";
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
      if (this.at > this.paced) {
        this.pace(PACED_CHARACTERS * CHARACTER_WORK);
        this.paced = this.at + PACED_CHARACTERS;
      }
      const code = text.charCodeAt(this.at);
      if (code === LINE_FEED) {
        this.scanLine++;
        this.lineStart = this.at + 1;
      } else if (code === BACKSLASH) {
        const end = text.indexOf("\n", this.at);
        this.at = (end < 0 ? text.length : end) - 1;
      } else if (code !== BLANK && ((code > BLANK && code < 127) || !SPACE.test(text[this.at]))) return;
    }
  }
}
