import { Gunzip } from "fflate/browser";
import { ParseError } from "./errors.js";
import { requireSize } from "./limits.js";

/** Deflate expands at most about 1000 times, so a slice of input adds at most 16 MiB before the size is checked. */
const SLICE = 2 ** 14;

/** The contents of a gzip file of one or more members. fflate does not compare checksums, so that is done here. */
export function gunzip(bytes: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  let checksum = 0;
  const stream = new Gunzip((chunk) => {
    size += chunk.length;
    requireSize(size);
    checksum = crc32(chunk, checksum);
    chunks.push(chunk);
  });
  const endMember = (end: number): void => {
    const stored = new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getInt32(end - 8, true);
    if (stored !== checksum) throw new Error("wrong checksum");
    checksum = 0;
  };
  stream.onmember = endMember;
  try {
    for (let at = 0; at < bytes.length; at += SLICE) {
      stream.push(bytes.subarray(at, at + SLICE), at + SLICE >= bytes.length);
    }
    endMember(bytes.length);
  } catch (error) {
    throw error instanceof ParseError ? error : new ParseError("the gzip data is damaged or cut short");
  }
  const contents = new Uint8Array(size);
  let at = 0;
  for (const chunk of chunks) {
    contents.set(chunk, at);
    at += chunk.length;
  }
  return contents;
}

let remainders: Int32Array | undefined;

function crc32(bytes: Uint8Array, previous: number): number {
  remainders ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let crc = ~previous;
  for (let k = 0; k < bytes.length; k++) crc = remainders[(crc ^ bytes[k]) & 0xff] ^ (crc >>> 8);
  return ~crc;
}
