/** The options that commands share, and the readers of their values. */
import { InvalidArgumentError, Option } from "commander";
import { LONGEST_SCAN } from "../api/proofs.js";

function refuse(wanted: string): never {
  throw new InvalidArgumentError(`Give ${wanted}.`);
}

const seconds = (text: string): number =>
  /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : refuse("a number of seconds, such as 10 or 0.5");

function size(text: string): number {
  const [, count, unit] = /^(\d+\.?\d*|\.\d+) ?(?:([kmgt])(?:i?b)?|b?)$/i.exec(text) ?? [];
  const bytes = Number(count) * 1024 ** (unit ? 1 + "kmgt".indexOf(unit.toLowerCase()) : 0);
  return bytes >= 2 ** 20 ? Math.floor(bytes) : refuse("a size of at least 1M, such as 512M or 2G");
}

const count = (text: string): number =>
  /^[1-9]\d*$/.test(text) && Number(text) <= 1024 ? Number(text) : refuse("a whole number from 1 to 1024");

export function share(text: string): number {
  const [, digits, percent] = /^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(%?)$/i.exec(text) ?? [];
  const value = Number((Number(digits) / (percent ? 100 : 1)).toPrecision(15));
  return value <= 1 ? value : refuse("a share from 0 to 1, such as 0.01 or 1%");
}

export const most = (text: string): number =>
  /^\d+$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : refuse("a whole number, such as 20");

/** Splits at commas, but not at those inside brackets, as in the name x(1,2). */
const split = (text: string): string[] => text.split(/,(?![^([{]*[)\]}])/).map((part) => part.trim());

export const names = (text: string, earlier: readonly string[] = []): string[] => [...earlier, ...split(text)];

export type Ranges = readonly (readonly [string, bigint[]])[];

/** Reads text such as "z=1..12,w=2" as each name with its values. A flag that is given again adds to the `earlier` ones. */
export function ranges(text: string, earlier: Ranges = []): Ranges {
  const all = [...earlier];
  for (const part of split(text)) {
    const [, name, from, to = from] = /^(.+?)\s*=\s*(\d+)(?:\.\.(\d+))?$/s.exec(part) ?? [];
    if (name === undefined) refuse("pairs such as z=12,w=1, or ranges such as z=1..12");
    if (all.some(([other]) => other === name)) refuse("each name once");
    const length = Number(BigInt(to) - BigInt(from)) + 1;
    if (length < 1 || length > LONGEST_SCAN) refuse(`a rising range of at most ${LONGEST_SCAN} values`);
    all.push([name, Array.from({ length }, (_, k) => BigInt(from) + BigInt(k))]);
  }
  return all;
}

export const FORMATS = ["lp", "mps", "json"] as const;

const METHODS = ["auto", "supergroup", "cuts"];

/** Commander needs a new `Option` for each command, so these are functions. */
export const shared = {
  json: () => new Option("--json", "print JSON"),
  time: () => new Option("--time-limit <seconds>", "stop after this long").argParser(seconds),
  memory: () => new Option("--memory-limit <size>", "such as 512M or 2G (default: 2.5G)").argParser(size),
  threads: () => new Option("--threads <count>", "the most to use (default: one for each core)").argParser(count),
  format: () => new Option("--format <format>", "the model's format, if its content does not tell").choices(FORMATS),
  snap: () => new Option("--snap", "read numbers that look rounded, such as 0.333333333333, as fractions"),
  method: () => new Option("--method <method>", "supergroup and cuts are Bell's methods alone").choices(METHODS),
  dual: () => new Option("--dual <method>", "how to solve each dual").choices(["ascent", "columns"]),
  redis: () => new Option("--redis <url>", "run tasks on the workers at this Redis server"),
};
