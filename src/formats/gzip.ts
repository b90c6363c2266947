import { Gunzip } from "fflate/browser";
import { ParseError } from "./errors.js";
import { LIMITS, requireSize } from "./limits.js";

/** The most that deflate can expand. */
const EXPANSION = 1032;
/** A slice of input adds at most 17 MB before the size is checked. */
const SLICE = 2 ** 14;

/** The contents of a gzip file of one or more members. fflate does not compare checksums, so that is done here. */
export function gunzip(bytes: Uint8Array): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // The last four bytes give the size. Too great a size is believed if it is possible, so as to refuse at once.
  const declared = bytes.length < 4 ? 0 : view.getUint32(bytes.length - 4, true);
  if (declared > LIMITS.bytes && declared <= EXPANSION * bytes.length) {
    throw new ParseError(`the gzip data is cut short, or unpacks to over the limit of ${LIMITS.bytes / 2 ** 20} MiB`);
  }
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
    const stored = view.getInt32(end - 8, true);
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
