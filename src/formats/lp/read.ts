/** Reads an LP file by the format's rules. If that fails, it tries again with the odd names that the file declares (see names.ts). */
import type { Model } from "../../model/model.js";
import { Draft } from "../draft.js";
import { ParseError } from "../errors.js";
import { Reading, type ReadOptions, withWarnings } from "../reading.js";
import { type Oddity, oddNamesIn } from "./names.js";
import { readStatements } from "./statements.js";
import { Tokens } from "./tokens.js";

const ODDITY: Readonly<Record<Oddity, string>> = { digit: "begins with a digit", hyphen: "holds a hyphen" };

/** A file in lp_solve's own format has statements that end in semicolons, and no End. */
const isLpSolve = (text: string): boolean =>
  /;[ \t]*(?:$|\/[/*])/m.test(text) && !/(?:^|\s)end\s*$/i.test(text.slice(-4096));

/**
 * Warns of arithmetic that may be an odd name. `a-b` is suspect if other signs have blanks around them. `10kg` is suspect if the
 * file opens with `\*`, as PuLP's do, since PuLP puts a blank after each coefficient.
 */
function readByTheRules(text: string, options: ReadOptions): Model {
  const draft = new Draft(options);
  const tokens = new Tokens(text, draft.pace);
  const model = readStatements(text, tokens, draft);
  if (!tokens.hasJoinedTokens) return model;
  const isLikely = { hyphen: /\s[+-]\s/.test(text), digit: /^\s*\\\*/.test(text) };
  const doubts = new Reading(options);
  for (const [chunk, kind] of isLikely.hyphen || isLikely.digit ? oddNamesIn(text, doubts.pace).suspected : []) {
    const doubt = `What may be a name that ${ODDITY[kind]} is read as arithmetic; a line in Bounds would make it a name`;
    if (isLikely[kind]) doubts.warn(doubt, chunk);
  }
  return withWarnings(model, doubts);
}

export function readLp(text: string, options: ReadOptions): Model {
  try {
    return readByTheRules(text, options);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    if (isLpSolve(text)) {
      const remedy = "lp_solve -S1 -parse_only model.lp -wfmps model.mps";
      const { line } = error;
      throw new ParseError(`this is lp_solve's own LP format, not CPLEX's; convert it with ${remedy}`, { line });
    }
    const draft = new Draft(options);
    const { settled, suspected } = oddNamesIn(text, draft.pace);
    if (settled.size === 0) throw error;
    const [names, kinds] = [new Set(settled.keys()), new Set(settled.values())];
    for (const [name, kind] of suspected) {
      if (!kinds.has(kind)) continue;
      names.add(name);
      draft.warn(`A word that ${ODDITY[kind]} is read as a name, like others that the file declares`, name);
    }
    return readStatements(text, new Tokens(text, draft.pace, names), draft);
  }
}
