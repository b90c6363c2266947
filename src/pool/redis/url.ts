/** Reads a Redis URL. No message shows any part of it that could belong to a password. */

import type { RedisOptions } from "ioredis";
import { InputError } from "../../core/errors.js";
import { warnOnce } from "../../core/host.js";
import { quote } from "../../model/quote.js";

export interface Server {
  readonly address: string;
  /** For ioredis. */
  readonly options: RedisOptions;
  /** What the names of all our keys and channels begin with. */
  readonly prefix: string;
  /** How long a step of connecting may take. */
  readonly connectMilliseconds: number;
}

const CONNECT_MILLISECONDS = 2000;

const refusal = (cause: string): InputError =>
  new InputError(
    `${cause}. A Redis URL has the form redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE][?OPTION=VALUE&...]`,
  );

type UrlRule<Value> = { readonly wanted: string; readonly form: RegExp; readonly read: (text: string) => Value };

const anyText: UrlRule<string> = { wanted: "text", form: /^/, read: String };
const word: UrlRule<string> = { wanted: "ASCII text with no spaces", form: /^[!-~]*$/, read: String };
const flag: UrlRule<boolean> = { wanted: "true or false", form: /^(true|false)$/, read: (text) => text === "true" };
const numeric = (wanted: string, form: RegExp): UrlRule<number> => ({ wanted, form, read: Number });

/** The options have the names that ioredis gives them. Its other options would upset BullMQ, or our own heartbeat. */
const RULES = {
  db: numeric("a number", /^\d{1,9}$/),
  username: anyText,
  password: anyText,
  tls: flag,
  family: numeric("0, 4 or 6", /^[046]$/),
  protocol: numeric("2 or 3", /^[23]$/) as UrlRule<2 | 3>,
  connectTimeout: numeric("a number of milliseconds, from 1 to 999999999", /^[1-9]\d{0,8}$/),
  keepAlive: numeric("a number of milliseconds, from 0 to 999999999", /^\d{1,9}$/),
  noDelay: flag,
  enableReadyCheck: flag,
  connectionName: word,
  keyPrefix: word,
};

type Name = keyof typeof RULES;
type Settings = { readonly [Key in Name]?: ReturnType<(typeof RULES)[Key]["read"]> };
type Setting = readonly [name: string, text: string];

function decoded(text: string, what: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw refusal(`The ${what} in the Redis URL has a % that begins no escape; write it as %25`);
  }
}

/** A URL is often shared with other clients, so an option that we do not take gets a warning and stops nothing. */
function optionsIn({ searchParams }: URL): Setting[] {
  const options = [...searchParams];
  const names = options.map(([name]) => name);
  return options.filter(([name], k) => {
    if (Object.hasOwn(RULES, name)) return true;
    // After a password, what looks like a name may be the rest of that password.
    const cause = names.slice(0, k).includes("password")
      ? `option ${k + 1} in the Redis URL is ignored; in a password, write & as %26`
      : `the option ${quote(name)} in the Redis URL is ignored`;
    warnOnce(`${cause}; the options are ${Object.keys(RULES).join(", ")}`);
    return false;
  });
}

/** The scheme, credentials and path of the URL, as the options that they stand for. */
function partsOf(url: URL): Setting[] {
  const parts: Setting[] = [
    ["tls", url.protocol === "rediss:" ? "true" : ""],
    ["username", decoded(url.username, "user name")],
    ["password", decoded(url.password, "password")],
    ["db", url.pathname.slice(1)],
  ];
  return parts.filter(([, text]) => text !== "");
}

function settingsOf(url: URL): Settings {
  const settings: Record<string, unknown> = {};
  for (const [name, text] of [...partsOf(url), ...optionsIn(url)]) {
    const { wanted, form, read } = RULES[name as Name];
    const what = name === "db" ? "The database (db)" : `The option ${name}`;
    if (!form.test(text)) throw refusal(`${what} in the Redis URL must be ${wanted}`);
    const value = read(text);
    if ((settings[name] ?? value) !== value) throw refusal(`${what} has two different values in the Redis URL`);
    settings[name] = value;
  }
  return settings;
}

export function serverAt(text: string): Server {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (text.includes("#") || (text.includes("@") && (!url || `${url.pathname}${url.search}`.includes("@"))))
    throw refusal("The Redis URL cannot be read; in a password, write / as %2F, ? as %3F, # as %23 and @ as %40");
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol)) throw refusal("That is not a Redis URL");
  // BullMQ refuses a connection that has a keyPrefix, and takes a prefix of its own.
  const { tls, keyPrefix = "", ...settings } = settingsOf(url);
  const options = {
    family: 0,
    ...settings,
    ...(tls && { tls: {} }),
    host: url.hostname.replace(/^\[(.*)\]$/, "$1"),
    port: Number(url.port || 6379),
  };
  const connectMilliseconds = settings.connectTimeout ?? CONNECT_MILLISECONDS;
  return { address: url.host, options, prefix: `${keyPrefix}bull`, connectMilliseconds };
}
