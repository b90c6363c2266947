import { basename } from "node:path";
import type { MethodOptions } from "../../api/options.js";
import type { ResultJson } from "../../api/result.js";
import { solve } from "../../api/solve.js";
import type { Certificate } from "../../verify/certificate.js";
import { nameOf, requireWritable, writeFile } from "../files.js";
import { reportPage } from "../report/page.js";
import { summaryOf } from "../report/summary.js";
import { EXIT, type Flags, type Session } from "../session.js";
import { aligned, liveLine, note, print, printJson, warn } from "../terminal.js";

export interface SolveFlags extends Flags, MethodOptions {
  readonly gap?: number;
  readonly certificate?: string;
  readonly report?: string;
}

function linesOf(result: ResultJson): string[] {
  const summary = aligned(summaryOf(result));
  const values = Object.entries(result.values ?? {});
  if (values.length === 0) return summary;
  const used = values.filter(([, value]) => value !== "0");
  const zeros = values.length - used.length;
  const rest =
    used.length === 0
      ? "Every variable is 0."
      : zeros === 1
        ? "The other variable is 0."
        : `The other ${zeros} variables are 0.`;
  return [...summary, "", ...aligned(used), ...(zeros > 0 ? [rest] : [])];
}

/** A search can prove more than a certificate can show, and the user should not find that out from `verify`. */
function describe(certificate: Certificate): string {
  const { values, ray } = certificate;
  const bound = certificate.version === 1 ? certificate.dual?.bound : certificate.bound;
  const claims = [
    values && "the point",
    ray && "an improving ray",
    bound && (bound === "infeasible" ? "infeasibility" : `the bound ${bound}`),
  ];
  return claims.filter(Boolean).join(" and ") || "nothing: no short proof was found";
}

function save(path: string, text: string): boolean {
  try {
    writeFile(path, text);
    return true;
  } catch (error) {
    note(`error: ${(error as Error).message}`);
    return false;
  }
}

export async function solveCommand(file: string, flags: SolveFlags, session: Session): Promise<number> {
  const { method, dual, gap } = flags;
  requireWritable(file, [flags.certificate, flags.report]);
  const model = await session.model(file);
  const live = liveLine();
  const options = {
    ...session.options(),
    method,
    dual,
    gap,
    certificate: !!flags.certificate,
    onProgress: live?.update,
  };
  const solved = await solve(model, options).finally(live?.clear);
  const { certificate, ...result } = solved.toJSON();
  warn(result.warnings);
  // The answer may have taken hours, so it is printed even if a file cannot be written.
  const saved = [
    !certificate || save(flags.certificate as string, `${JSON.stringify(certificate, null, 2)}\n`),
    !flags.report || save(flags.report, reportPage(basename(nameOf(file)), result)),
  ];
  if (certificate && saved[0]) note(`${flags.certificate} certifies ${describe(certificate)}.`);
  await (flags.json ? printJson(result) : print(linesOf(result)));
  return saved.includes(false) ? EXIT.badInput : result.limit && result.limit !== "gap" ? EXIT.limit : EXIT.answer;
}
