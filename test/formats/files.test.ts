import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/core/errors.js";
import { decode } from "../../src/formats/decode.js";
import { formatModel, ParseError, parseText } from "../../src/formats/index.js";
import { LIMITS } from "../../src/formats/limits.js";
import { lowerPure } from "../../src/model/lower.js";
import { runs } from "../support/runs.js";
import { anyNumbers, CRATES, models, read, SAMPLES } from "./support.js";

const FORMS: Record<string, (text: string) => string | Uint8Array> = {
  "plain text": (text) => text,
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 with no mark": (text) => Buffer.from(text, "utf16le"),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "CRLF and Ctrl-Z": (text) => `${text.replaceAll("\n", "\r\n")}\x1a`,
  CR: (text) => text.replaceAll("\n", "\r"),
  tabs: (text) => text.replace(/ +/g, "\t"),
  "no-break spaces": (text) => text.replaceAll(" ", "\u00a0"),
  "blank lines and margins": (text) => `\n${text}`.replaceAll("\n", "  \n\n  "),
  "no last line end": (text) => text.trimEnd(),
  "lower case": (text) => text.toLowerCase().replace("subjectto", "subjectTo"),
  gzip: (text) => gzipSync(text),
  "gzip padded with zeros": (text) => Buffer.concat([gzipSync(text), Buffer.alloc(3000)]),
  "gzip with an empty last member": (text) => Buffer.concat([gzipSync(text), gzipSync(""), Buffer.alloc(2)]),
  "an ArrayBuffer": (text) => new TextEncoder().encode(text).buffer,
  "a DataView": (text) => new DataView(new TextEncoder().encode(`?${text}`).buffer, 1),
  "gzip in two members": (text) => Buffer.concat([gzipSync(text.slice(0, 50)), gzipSync(text.slice(50))]),
};

describe.each(Object.entries(SAMPLES))("%s", (_, text) => {
  test.each(Object.keys(FORMS))("is read the same with %s, whatever the extension", (form) => {
    for (const file of [undefined, "m.lp", "m.mps", "m.json"])
      expect(read(FORMS[form](text), { file })).toEqual(CRATES);
  });
});

test("a guess at the encoding is reported, and a stray byte does not spoil UTF-8", () => {
  expect(parseText(Buffer.from(SAMPLES.lp, "latin1")).warnings).toEqual([expect.stringMatching(/Latin-1.*"café"/)]);
  expect(read(Buffer.concat([Buffer.from("\\ 20 °C\n", "latin1"), Buffer.from(SAMPLES.lp)]))).toEqual(CRATES);
});

test("a long text has its line ends and its encoding mended across every cut", () => {
  const lines = Array.from({ length: 40_000 }, (_, j) => `é${"ü".repeat(j % 5)}${["\r\n", "\r\r\n", "\r"][j % 3]}x`);
  const bytes = Buffer.concat([Buffer.from("°", "latin1"), Buffer.from(` ${lines.join("")}`)]);
  expect(decode(bytes, () => {}).text).toBe(`° ${lines.join("").replace(/\r+\n?/g, "\n")}`);
});

test("a long gzip file of many members is read whole", () => {
  const lines = Array.from({ length: 30_000 }, (_, j) => `+ ${(j * j) % 9973} x${j}\n`);
  const members = ["min\n", lines.slice(0, 20_000).join(""), lines.slice(20_000).join(""), "end\n"];
  expect(parseText(Buffer.concat(members.map((part) => gzipSync(part)))).variables).toHaveLength(30_000);
});

test.each([
  ["the file is empty", " \n"],
  ["begins with Minimize or Maximize", "Dear reader,"],
  ["binary data", Uint8Array.of(137, 80, 78, 71, 0, 0)],
  ["zip archive", Uint8Array.of(0x50, 0x4b, 3, 4)],
  ["damaged or cut short", gzipSync(SAMPLES.lp).subarray(0, -20)],
  ["damaged or cut short", gzipSync(SAMPLES.lp).subarray(0, -1)],
  ["damaged or cut short", Buffer.concat([gzipSync(SAMPLES.lp).subarray(0, -20), Buffer.alloc(500)])],
  ["lp_solve's own LP format", "/* plan */\nmax: 3x + 2y;\nc1: x + y <= 4;\nint x, y;\n"],
  ["lp_solve's own LP format", "min: ;\n-x1 >= -8; // a bound\n"],
  [
    "damaged or cut short",
    Buffer.from(gzipSync(SAMPLES.lp, { level: 0 }).toString("latin1").replace("53", "58"), "latin1"),
  ],
  [
    "over the limit of 256 MiB",
    Buffer.concat([gzipSync(Buffer.alloc(2 ** 20), { level: 0 }).subarray(0, -1), Buffer.of(32)]),
  ],
  ["over the limit of 256 MiB", new Uint8Array(LIMITS.bytes + 1)],
])("what is not a model is refused: %s", (cause, source) => {
  expect(() => parseText(source, { file: "m" })).toThrow(
    expect.objectContaining({ file: "m", message: expect.stringContaining(cause) }),
  );
});

test("a format that is asked for is not second-guessed", () => {
  expect(() => parseText(SAMPLES.lp, { format: "mps" })).toThrow("line 1: expected a section");
  expect(() => parseText(SAMPLES.lp, { format: "constructor" })).toThrow(InputError);
});

test("a mutated file gives a model or an error with its place", () => {
  const written = fc
    .tuple(models(anyNumbers), fc.constantFrom("lp", "mps", "json"))
    .map(([model, format]) => formatModel(model, format));
  const pieces = fc.oneof(
    fc.constantFrom(
      ..."\n| |-|+|:|<=|=|[|]|{|}|\"|\\|,|*|$|.|e|1e400|inf|0|end|st|RHS|ENDATA|'MARKER'|free|null".split("|"),
      "",
    ),
    fc.string({ unit: "binary", maxLength: 2 }),
    fc.nat(),
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(12), pieces), { minLength: 1, maxLength: 4 });
  const property = fc.property(
    fc.oneof(fc.constantFrom(...Object.values(SAMPLES)), written),
    edits,
    (original, changes) => {
      const text = changes.reduce((text, [place, length, piece]) => {
        const at = place % (text.length + 1);
        const inserted = typeof piece === "string" ? piece : text.slice(piece % (text.length + 1)).slice(0, 30);
        return text.slice(0, at) + inserted + text.slice(at + length);
      }, original);
      try {
        const model = parseText(text);
        expect(read(formatModel(model, "json")).length).toBe(1 + model.variables.length + model.constraints.length);
        lowerPure(model);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (!(error instanceof ParseError)) expect(error.message).toContain("continuous");
        else if (!/^(a model needs|expected an object)/.test(error.reason))
          expect(error.line ?? error.path).toBeDefined();
      }
    },
  );
  fc.assert(property, runs(400));
});
