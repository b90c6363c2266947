/** `supergroup frobenius`: prints the greatest integer that is no sum of the given ones. */
import { frobenius } from "../../api/tables/frobenius.js";
import { InputError } from "../../core/errors.js";
import { quote } from "../../model/quote.js";
import { EXIT, type Flags, type Session } from "../session.js";
import { print, printJson } from "../terminal.js";

function positive(word: string): bigint {
  if (/^0*[1-9]\d*$/.test(word)) return BigInt(word);
  throw new InputError(`${quote(word)} is not a positive integer`);
}

export async function frobeniusCommand(words: readonly string[], flags: Flags, session: Session): Promise<number> {
  const text = words.join() === "-" ? new TextDecoder().decode(await session.bytes("-")) : words.join();
  const numbers = Array.from(text.match(/[^\s,]+/g) ?? [], positive);
  const answer = String(await frobenius(numbers, session.options()));
  await (flags.json ? printJson({ frobenius: answer }) : print([answer]));
  return EXIT.answer;
}
