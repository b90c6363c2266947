/** Bytes to text: compression, character encodings and line ends are settled here, for every format. */
import type { Pace } from "../core/budget.js";
import { ParseError } from "./errors.js";
import { gunzip } from "./gzip.js";
import { requireSize } from "./limits.js";

interface Decoded {
  readonly text: string;
  /** Some bytes were not Unicode, and were taken for Latin-1. */
  readonly guessed: boolean;
}

const startsWith = (bytes: Uint8Array, ...magic: number[]): boolean => magic.every((byte, k) => bytes[k] === byte);

const ARCHIVES: Readonly<Record<string, readonly number[]>> = {
  zip: [0x50, 0x4b, 0x03, 0x04],
  bzip2: [0x42, 0x5a, 0x68],
  xz: [0xfd, 0x37, 0x7a, 0x58],
  zstd: [0x28, 0xb5, 0x2f, 0xfd],
};

/** A regular expression holds all its matches at once, so a long text is changed in pieces of about this length. */
const PIECE = 2 ** 16;

/** Applies `change` to the text piece by piece. `isJoined` says whether the text must not be cut before a position. */
function inPieces(
  text: string,
  isJoined: (at: number) => boolean,
  change: (piece: string, at: number) => string,
  pace: Pace,
): string {
  const pieces: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    for (end = start + PIECE; end < text.length && isJoined(end); ) end++;
    pace(20 * (Math.min(end, text.length) - start));
    pieces.push(change(text.slice(start, end), start));
  }
  return pieces.join("");
}

function withLineFeeds(text: string, pace: Pace): string {
  if (!text.includes("\r")) return text;
  // `replace` would give a tree with a node for each match, at 30 times the size.
  const isJoined = (at: number): boolean => text[at - 1] === "\r" && /^\r?\n/.test(text.slice(at, at + 2));
  return inPieces(text, isJoined, (piece) => piece.split(/\r{1,2}\n|\r/).join("\n"), pace);
}

/** The text, with no byte-order mark and with each line ending in "\n". */
export function decode(source: string | Uint8Array, pace: Pace): Decoded {
  requireSize(source.length);
  const { text: raw, guessed } =
    typeof source === "string" ? { text: source, guessed: false } : decodeBytes(unpack(source, pace), pace);
  // DOS editors end a file with Ctrl-Z.
  const text = withLineFeeds(raw.slice(raw[0] === "\ufeff" ? 1 : 0, raw.endsWith("\x1a") ? -1 : undefined), pace);
  const nul = text.indexOf("\0");
  if (nul >= 0)
    throw new ParseError("found a NUL character; this is binary data, or damaged", { line: lineAt(text, nul, pace) });
  return { text, guessed };
}

export function lineAt(text: string, offset: number, pace: Pace): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) {
    pace(20);
    line++;
  }
  return line;
}

function unpack(bytes: Uint8Array, pace: Pace): Uint8Array {
  for (const [kind, magic] of Object.entries(ARCHIVES)) {
    if (startsWith(bytes, ...magic)) throw new ParseError(`this is a ${kind} archive; unpack it first, or use gzip`);
  }
  return startsWith(bytes, 0x1f, 0x8b) ? gunzip(bytes, pace) : bytes;
}

/** Every format begins with an ASCII character, so UTF-16 shows itself even without a byte-order mark. */
function decodeBytes(bytes: Uint8Array, pace: Pace): Decoded {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
    throw new ParseError("the text is in UTF-32; save it as UTF-8");
  }
  const isBigEndian = startsWith(bytes, 0xfe, 0xff) || bytes[0] === 0;
  const isWide = isBigEndian || startsWith(bytes, 0xff, 0xfe) || bytes[1] === 0;
  const decoder = new TextDecoder(isWide ? (isBigEndian ? "utf-16be" : "utf-16le") : "utf-8", { fatal: true });
  try {
    return { text: decoder.decode(bytes), guessed: false };
  } catch {
    if (isWide) throw new ParseError("this is binary data, or UTF-16 that is damaged or cut short");
    return { text: decodeMixed(bytes, pace), guessed: true };
  }
}

/** Each run of bytes beyond ASCII is UTF-8 if it can be and Latin-1 if not, so a name is read the same everywhere. */
function decodeMixed(bytes: Uint8Array, pace: Pace): string {
  const utf8 = new TextDecoder();
  const latin = new TextDecoder("windows-1252").decode(bytes);
  const isJoined = (at: number): boolean => bytes[at] > 127 && bytes[at - 1] > 127;
  const mend = (piece: string, start: number): string =>
    piece.replace(/\P{ASCII}+/gu, (run, at: number) => {
      pace(300);
      const text = utf8.decode(bytes.subarray(start + at, start + at + run.length));
      return text.includes("\ufffd") ? run : text;
    });
  return inPieces(latin, isJoined, mend, pace);
}
