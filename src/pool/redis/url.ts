/** A Redis URL is read here, once. No message shows any part of it that could be a password's. */
import type { RedisOptions } from "ioredis";
import { InputError } from "../../exact/errors.js";

export type Server = { readonly address: string; readonly options: RedisOptions };

const refusal = (cause: string): InputError =>
  new InputError(`${cause}. A Redis URL has the form redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE]`);

function decoded(text: string, what: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    throw refusal(`The ${what} in the Redis URL has a % that begins no escape; write it as %25`);
  }
}

export function serverAt(text: string): Server {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (text.includes("@") && (!url || `${url.pathname}${url.search}${url.hash}`.includes("@")))
    throw refusal("The Redis URL cannot be read; in a password, write / as %2F, ? as %3F and # as %23");
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol)) throw refusal("That is not a Redis URL");
  // As in ioredis, the query holds further options.
  const { db = "0", family = "0", ...others } = Object.fromEntries(url.searchParams);
  const database = url.pathname.slice(1) || db;
  if (!/^\d{1,9}$/.test(database)) throw refusal("The database in the Redis URL must be a number");
  const [username, password] = [decoded(url.username, "user name"), decoded(url.password, "password")];
  const options = {
    ...others,
    ...(username && { username }),
    ...(password && { password }),
    ...(url.protocol === "rediss:" && { tls: {} }),
    host: url.hostname.replace(/^\[(.*)\]$/, "$1"),
    port: Number(url.port || 6379),
    family: Number(family),
    db: Number(database),
  };
  return { address: url.host, options };
}
