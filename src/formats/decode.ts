/** Bytes to text: compression, character encodings and line ends are settled here, for every format. */
import { ParseError } from "./errors.js";
import { gunzip } from "./gzip.js";
import { requireSize } from "./limits.js";

const startsWith = (bytes: Uint8Array, ...magic: number[]): boolean => magic.every((byte, k) => bytes[k] === byte);

const ARCHIVES: Readonly<Record<string, readonly number[]>> = {
  zip: [0x50, 0x4b, 0x03, 0x04],
  bzip2: [0x42, 0x5a, 0x68],
  xz: [0xfd, 0x37, 0x7a, 0x58],
  zstd: [0x28, 0xb5, 0x2f, 0xfd],
};

/** The text, with no byte-order mark and with each line ending in "\n". */
export function decode(source: string | Uint8Array): string {
  requireSize(source.length);
  const raw = typeof source === "string" ? source : decodeBytes(unpack(source));
  // DOS editors end a file with Ctrl-Z.
  const text = raw
    .slice(raw[0] === "\ufeff" ? 1 : 0, raw.endsWith("\x1a") ? -1 : undefined)
    .replace(/\r{1,2}\n|\r/g, "\n");
  if (text.includes("\0")) throw new ParseError("this is binary data, not a model in LP, MPS or JSON form");
  return text;
}

function unpack(bytes: Uint8Array): Uint8Array {
  for (const [kind, magic] of Object.entries(ARCHIVES)) {
    if (startsWith(bytes, ...magic)) throw new ParseError(`this is a ${kind} archive; unpack it first, or use gzip`);
  }
  return startsWith(bytes, 0x1f, 0x8b) ? gunzip(bytes) : bytes;
}

/** Every format begins with an ASCII character, so UTF-16 shows itself even without a byte-order mark. */
function decodeBytes(bytes: Uint8Array): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
    throw new ParseError("the text is in UTF-32; save it as UTF-8");
  }
  if (startsWith(bytes, 0xff, 0xfe) || bytes[1] === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (startsWith(bytes, 0xfe, 0xff) || bytes[0] === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes);
  }
}
