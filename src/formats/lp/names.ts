/**
 * Names that the format forbids and that tools write all the same: PuLP's that begin with a digit, and Gurobi's and linopy's that
 * hold a hyphen. `10kg` and `north-east` are also a term and a difference, so the rest of the file has to say which is meant.
 */
import type { Pace } from "../../core/budget.js";
import { sectionNamed } from "./keywords.js";
import { CHUNK } from "./tokens.js";

const PIECES = new RegExp(`\\\\.*|\\n|[:<>=\\u2264\\u2265+-]|${CHUNK.source}`, "g");
const NUMERAL = /^(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/i;

export type Oddity = "digit" | "hyphen";

interface OddNames {
  /** The words that occur where only a name can, such as in Bounds. */
  readonly settled: ReadonlyMap<string, Oddity>;
  /** The words that could be arithmetic, but only on variables that never occur by themselves. */
  readonly suspected: ReadonlyMap<string, Oddity>;
}

function oddityOf(chunk: string): Oddity | undefined {
  const numeral = NUMERAL.exec(chunk)?.[0] ?? "";
  // The e of 1e+5 ends a chunk, and a subscript may have a minus of its own.
  if (/^e?$/i.test(chunk.slice(numeral.length)) || /[,;-]$/.test(chunk)) return undefined;
  if (/^\d/.test(chunk)) return "digit";
  return numeral === "" && chunk.replace(/\[[^[\]]{0,255}\]/g, "").includes("-") ? "hyphen" : undefined;
}

/** The variables that a chunk has if it is arithmetic. */
const wordsOf = (chunk: string): string[] =>
  chunk
    .split("-")
    .map((part) => part.replace(NUMERAL, ""))
    .filter((word) => word !== "");

export function oddNamesIn(text: string, pace: Pace): OddNames {
  const [settled, seen, words] = [new Map<string, Oddity>(), new Map<string, Oddity>(), new Set<string>()];
  let [last, first, count, isDeclaring] = ["\n", "", 0, false];
  for (const [piece] of text.matchAll(PIECES)) {
    pace(400);
    if (piece[0] === "\\") continue;
    if (piece === "\n") {
      const section = count === 1 ? sectionNamed(first) : undefined;
      if (section && section !== "end") isDeclaring = !["minimize", "maximize", "constraints"].includes(section);
      count = 0;
    } else if (count++ === 0) first = piece;
    // No sum can stand among the declarations, but they end wherever constraints may begin again.
    const opensConstraints =
      sectionNamed(`${last} ${piece}`) === "constraints" || (count === 1 && sectionNamed(piece) === "constraints");
    if (piece === ":" || opensConstraints)
      isDeclaring &&= count === 2 && piece === ":" && !!sectionNamed(first) && sectionNamed(first) !== "constraints";
    const kind = /^semi-/i.test(piece) && sectionNamed(piece) ? undefined : oddityOf(piece);
    if (kind) seen.set(piece, kind);
    else words.add(piece);
    if (kind && (isDeclaring || (kind === "digit" && NUMERAL.exec(last)?.[0] === last))) settled.set(piece, kind);
    if (piece === ":" && seen.has(last)) settled.set(last, seen.get(last) as Oddity);
    last = piece;
  }
  const suspected = [...seen].filter(
    ([chunk]) => !settled.has(chunk) && !wordsOf(chunk).some((word) => words.has(word)),
  );
  return { settled, suspected: new Map(suspected) };
}
