/** `supergroup solve`: prints the result, and writes a certificate and a report if asked. */
import { basename } from "node:path";
import type { ResultJson } from "../../api/result.js";
import { solve } from "../../api/solve.js";
import type { Certificate } from "../../verify/certificate.js";
import { nameOf, requireWritable, writeFile } from "../files.js";
import { reportPage } from "../report/page.js";
import { summaryOf } from "../report/summary.js";
import { EXIT, type Flags, type Session } from "../session.js";
import { aligned, liveLine, note, print, printJson, warn } from "../terminal.js";

function linesOf(result: ResultJson): string[] {
  const summary = aligned(summaryOf(result));
  const values = Object.entries(result.values ?? {});
  if (values.length === 0) return summary;
  const used = values.filter(([, value]) => value !== "0");
  const zeros = values.length - used.length;
  const others = zeros === 1 ? "The other variable is 0." : `The other ${zeros} variables are 0.`;
  const rest = used.length === 0 ? "Every variable is 0." : others;
  return [...summary, "", ...aligned(used), ...(zeros > 0 ? [rest] : [])];
}

/** What the certificate claims. A search can prove more than a certificate can show, so the user is told at once. */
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

export async function solveCommand(file: string, flags: Flags, session: Session): Promise<number> {
  const { method, dual, gap } = flags;
  requireWritable(file, [flags.certificate, flags.report]);
  const model = await session.model(file);
  const live = liveLine();
  const options = { method, dual, gap, certificate: !!flags.certificate, onProgress: live?.update };
  const solved = await solve(model, { ...session.options(), ...options }).finally(live?.clear);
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
