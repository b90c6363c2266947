import { expect, test, vi } from "vitest";
import { InputError } from "../../../src/core/errors.js";
import { serverAt } from "../../../src/pool/redis/url.js";

test("a URL with no options has the defaults", () => {
  expect(serverAt("redis://[::1]")).toEqual({
    address: "[::1]",
    options: { host: "::1", port: 6379, family: 0 },
    prefix: "bull",
    connectMilliseconds: 2000,
  });
});

test("each option is read as its own type", () => {
  const query = [
    "db=3&username=shop&password=a%26b&tls=true&family=6&protocol=2&connectTimeout=5000&keepAlive=0",
    "noDelay=false&enableReadyCheck=false&connectionName=till&keyPrefix=a:",
  ];
  expect(serverAt(`redis://localhost:7000/3?${query.join("&")}`)).toEqual({
    address: "localhost:7000",
    options: {
      ...{ host: "localhost", port: 7000, db: 3, username: "shop", password: "a&b", tls: {}, family: 6, protocol: 2 },
      ...{ connectTimeout: 5000, keepAlive: 0, noDelay: false, enableReadyCheck: false, connectionName: "till" },
    },
    prefix: "a:bull",
    connectMilliseconds: 5000,
  });
  expect(serverAt("redis://localhost?tls=false").options).not.toHaveProperty("tls");
});

test.each([
  ["redis://localhost?password=open#sesame", "# as %23"],
  ["redis://localhost?password=open@sesame", "@ as %40"],
  ["redis://localhost?connectTimeout=sesame", "The option connectTimeout in the Redis URL must be a number"],
  ["redis://localhost?connectTimeout=0", "The option connectTimeout in the Redis URL must be a number"],
  ["redis://localhost?family=5", "The option family in the Redis URL must be 0, 4 or 6"],
  [
    "redis://localhost?keyPrefix=open%20sesame",
    "The option keyPrefix in the Redis URL must be ASCII text with no spaces",
  ],
  ["redis://localhost/1?db=2", "The database (db) has two different values"],
  ["redis://:open@localhost?password=sesame", "The option password has two different values"],
  ["rediss://localhost?tls=false", "The option tls has two different values"],
])("%s is refused by its cause, and no password is shown", (url, cause) => {
  expect(() => serverAt(url)).toThrow(InputError);
  expect(() => serverAt(url)).toThrow(cause);
  expect(() => serverAt(url)).not.toThrow("sesame");
});

test.each([
  ["redis://:sesame@localhost?commandTimeout=5", 'the option "commandTimeout" in the Redis URL is ignored'],
  ["redis://localhost?constructor=sesame", 'the option "constructor" in the Redis URL is ignored'],
  ["redis://localhost?password=open&sesame", "option 2 in the Redis URL is ignored; in a password, write & as %26"],
])("%s is read with a warning that shows no password", (url, cause) => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  expect(serverAt(url).options).toEqual(serverAt(url.replace(/[?&][^?&]*$/, "")).options);
  expect(warn.mock.calls).toEqual([[expect.stringContaining(cause)]]);
  expect(warn.mock.calls[0][0]).not.toContain("sesame");
  warn.mockRestore();
});
