/** `supergroup solutions` and `supergroup count`. */
import { count, listingLimits, pagesOf } from "../../api/listing.js";
import { readModel } from "../../api/source.js";
import { type Limit, LimitError } from "../../core/errors.js";
import { formatRational } from "../../core/rational.js";
import type { Model } from "../../model/model.js";
import type { Found } from "../../solve/listing/queries.js";
import { LIMIT_PHRASES } from "../report/summary.js";
import { EXIT, type Flags, type Session } from "../session.js";
import { print, printJson, warn } from "../terminal.js";

function textOf({ variables }: Model): (found: Found) => string {
  return ({ objective, objectives = [objective], values }) => {
    const used = values.flatMap((value, j) =>
      value.numerator === 0n ? [] : `${variables[j].name}=${formatRational(value)}`,
    );
    return `${objectives.map(formatRational)}  ${used.join(" ") || "every variable is 0"}`;
  };
}

function jsonOf({ variables }: Model): (found: Found) => string {
  const keys = variables.map(({ name }) => JSON.stringify(name));
  const all = (scores: Found["objectives"]): string =>
    scores ? `"objectives":${JSON.stringify(scores.map(formatRational))},` : "";
  return ({ objective, objectives, values }) => {
    const entries = values.map((value, j) => `${keys[j]}:"${formatRational(value)}"`).join(",");
    return `{"objective":"${formatRational(objective)}",${all(objectives)}"values":{${entries}}}`;
  };
}

/** Prints the last line of either command, and returns the exit code. */
async function conclude(total: bigint | string, limit: Limit | undefined, text: string, flags: Flags): Promise<number> {
  if (flags.json) await printJson({ status: limit ? "limit" : "complete", limit, count: String(total) });
  else await print([limit ? `${text} (${LIMIT_PHRASES[limit]})` : text]);
  return limit ? EXIT.limit : EXIT.answer;
}

export async function solutionsCommand(file: string, flags: Flags, session: Session): Promise<number> {
  const source = await session.model(file);
  const options = { ...session.options(), max: flags.max, within: flags.within };
  const limits = listingLimits(options);
  let total = 0n;
  let limit: Limit | undefined;
  try {
    const model = await readModel(source, limits);
    warn(model.warnings);
    const lineOf = (flags.json ? jsonOf : textOf)(model);
    for await (const page of pagesOf(model, options, limits)) {
      await print(page.map(lineOf));
      total += BigInt(page.length);
    }
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    ({ limit } = error);
  }
  return conclude(total, limit, `${total} ${total === 1n ? "solution" : "solutions"}${limit ? " so far" : ""}`, flags);
}

export async function countCommand(file: string, flags: Flags, session: Session): Promise<number> {
  const { count: total, limit, warnings } = await count(await session.model(file), session.options());
  warn(warnings);
  return conclude(total, limit, limit ? `at least ${total}` : String(total), flags);
}
