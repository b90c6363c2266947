/** The headings of an LP file, and how to tell one from a variable or a constraint of the same name. */
import { quote } from "../../model/quote.js";
import { ParseError } from "../errors.js";
import type { Tokens } from "./tokens.js";

const SPELLINGS = {
  minimize: ["minimize", "minimise", "minimum", "min"],
  maximize: ["maximize", "maximise", "maximum", "max"],
  constraints: ["subject to", "such that", "st", "s.t.", "st.", "s.t", "subjectto", "lazy constraints", "user cuts"],
  bounds: ["bounds", "bound"],
  general: ["general", "generals", "gen", "integer", "integers", "int"],
  binary: ["binary", "binaries", "bin"],
  semi: ["semi - continuous", "semi", "semis"],
  semiInteger: ["semi - integer"],
  sos: ["sos", "sos1", "sos2"],
  nonlinear: ["general constraints", "general constraint", "gencons", "g.c.", "pwlobj", "pwl"],
  end: ["end"],
} as const;

export type Section = keyof typeof SPELLINGS;

interface Heading {
  readonly section: Section;
  /** How many tokens it takes up. */
  readonly length: number;
}

/** The headings by their first word, the longest first. */
const PHRASES = new Map<string, { section: Section; rest: string[] }[]>();
/** The section that each whole heading opens. */
const SECTIONS = new Map<string, Section>();
for (const [section, spellings] of Object.entries(SPELLINGS)) {
  for (const spelling of spellings) {
    SECTIONS.set(spelling.replace(" - ", "-"), section as Section);
    const [first, ...rest] = spelling.split(" ");
    const phrases = [...(PHRASES.get(first) ?? []), { section: section as Section, rest }];
    phrases.sort((a, b) => b.rest.length - a.rest.length);
    PHRASES.set(first, phrases);
  }
}

const INITIALS = new Set([...PHRASES.keys()].flatMap(([initial]) => [initial, initial.toUpperCase()]));

export const isKeyword = (word: string): boolean => PHRASES.has(word.toLowerCase());

export const sectionNamed = (phrase: string): Section | undefined =>
  phrase.length < 24 ? SECTIONS.get(phrase.toLowerCase()) : undefined;

/** Whether the section is a list of variables' names. */
export const isList = (section: Section | undefined): boolean =>
  section === "general" || section === "binary" || section === "semi" || section === "semiInteger";

/** The heading that the next tokens spell, whatever their place. */
function spelledHeading(tokens: Tokens): Heading | undefined {
  const { kind, text, line } = tokens.current;
  const phrases = kind === "word" && INITIALS.has(text[0]) ? PHRASES.get(text.toLowerCase()) : undefined;
  const phrase = phrases?.find(({ rest }) =>
    rest.every((word, k) => tokens.peek(k + 1).line === line && tokens.peek(k + 1).text.toLowerCase() === word),
  );
  return phrase && { section: phrase.section, length: phrase.rest.length + 1 };
}

export interface HeadingContext {
  readonly tokens: Tokens;
  /** Undefined before the first heading. */
  readonly section: Section | undefined;
  /** The indentation of the first heading. */
  readonly margin: number;
  /** The word that opened this section. */
  readonly title: string;
  /** Whether the objective or a list was indented further than the headings. */
  readonly isIndented: boolean;
  isVariable(name: string): boolean;
}

const caseOf = (word: string): number => (word === word.toLowerCase() ? 0 : word === word.toUpperCase() ? 1 : 2);

/** Decides for a word in a list that is alone at the margin, and is both a variable and a heading. PuLP does not indent its lists. */
function opensSection({ tokens, margin, title, isIndented }: HeadingContext, { section }: Heading): boolean {
  const { text, line } = tokens.current;
  const [next, after] = [tokens.peek(), tokens.peek(2)];
  if (section === "end" || section === "minimize" || section === "maximize")
    return section === "end" && next.kind === "end";
  const isStatement =
    next.kind !== "end" &&
    (next.kind !== "word" ||
      (after.line === next.line && after.kind !== "end" && (after.kind !== "word" || /^free$/i.test(after.text))));
  if (isIndented || next.indent > margin || (isStatement && !isList(section))) return true;
  if (caseOf(text) !== caseOf(title)) return false;
  throw new ParseError(
    `${quote(text)} is both a variable and a keyword, and could be either here; indent the names in lists`,
    { line },
  );
}

/** The heading that begins at the current token, with its colon if it has one. */
export function headingAt(context: HeadingContext): Heading | undefined {
  const { tokens, section, margin, isVariable } = context;
  const heading = spelledHeading(tokens);
  if (!heading) return undefined;
  const { text, line, indent } = tokens.current;
  const endsLine = (distance: number): boolean =>
    tokens.peek(distance).kind === "end" || tokens.peek(distance).line > line;
  const next = tokens.peek(heading.length);
  const inObjective = section === "minimize" || section === "maximize";
  const isDue = section === undefined || heading.length > 1 || (inObjective && heading.section === "constraints");
  if (next.kind === "colon") {
    return isDue || endsLine(heading.length + 1) ? { ...heading, length: heading.length + 1 } : undefined;
  }
  if (heading.length === 1 && isVariable(text)) {
    const isAlone = endsLine(1) && indent >= 0 && indent <= margin;
    return isAlone && (!isList(section) || opensSection(context, heading)) ? heading : undefined;
  }
  if (isDue || endsLine(heading.length)) return heading;
  const isOperand = next.kind === "relation" || (next.kind === "sign" && heading.section !== "bounds");
  return isOperand || next.text.toLowerCase() === "free" ? undefined : heading;
}
