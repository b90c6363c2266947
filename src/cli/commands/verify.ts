/** `supergroup verify`: checks a certificate, and says in words what it proves. */
import { type Verification, verify } from "../../api/proofs.js";
import { InputError } from "../../core/errors.js";
import type { Certificate } from "../../verify/certificate.js";
import { nameOf } from "../files.js";
import { EXIT, type Flags, type Session } from "../session.js";
import { print, printJson, warn } from "../terminal.js";

function linesOf(verification: Verification): string[] {
  if (!verification.valid) return [`The certificate is false: ${verification.reason}.`];
  const { status, objective, bound } = verification;
  if (status === "infeasible") return ["Proved: the model has no feasible point."];
  const point = objective ? `Proved: the point is feasible, and its objective is ${objective}.` : "It has no point.";
  if (status === "unbounded") return [point, "Proved: a ray improves it without end, so the model is unbounded."];
  const limit = bound ? `Proved: no point is better than ${bound}.` : "It has no bound.";
  if (status === "optimal") return [point, limit, "They meet, so the point is optimal."];
  const rest = objective && bound ? "They do not meet, so optimality is not proved." : "It does not settle the model.";
  return [point, limit, rest];
}

function parse(bytes: Uint8Array, file: string): Certificate {
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  try {
    return JSON.parse(new TextDecoder(encoding).decode(bytes));
  } catch (error) {
    throw new InputError(`${nameOf(file)}: a certificate is JSON, and this is not: ${(error as Error).message}`);
  }
}

export async function verifyCommand(modelFile: string, file: string, flags: Flags, session: Session): Promise<number> {
  if (modelFile === "-" && file === "-") throw new InputError("Only one of the two files can be standard input");
  const model = await session.model(modelFile);
  const verification = await verify(model, parse(await session.bytes(file), file), session.options());
  warn(verification.warnings);
  await (flags.json ? printJson(verification) : print(linesOf(verification)));
  return verification.valid ? EXIT.answer : EXIT.refuted;
}
