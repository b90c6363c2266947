/** Unpacks gzip within the limits on size and time, and compares its checksums. */
import { Gunzip } from "fflate/browser";
import type { Pace } from "../core/budget.js";
import { LimitError } from "../core/errors.js";
import { ParseError } from "./errors.js";
import { LIMITS, requireSize } from "./limits.js";

/** The greatest factor by which deflated data can expand. */
const EXPANSION = 1032;
/** A slice of input adds at most 1 MB before the limits are checked. */
const SLICE = 2 ** 10;
/** A member ends with its checksum and its size. All of that can be zeros, and so can the last byte of its data. */
const MOST_OWN_ZEROS = 12;

/** The contents of a gzip file of one or more members, which may be padded with zeros. fflate does not compare checksums. */
export function gunzip(bytes: Uint8Array, pace: Pace): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // The last four bytes give the size. Too great a size is believed if it is possible, so as to refuse at once.
  const declared = bytes.length < 4 ? 0 : view.getUint32(bytes.length - 4, true);
  if (declared > LIMITS.bytes && declared <= EXPANSION * bytes.length) {
    throw new ParseError(`the gzip data is cut short, or unpacks to over the limit of ${LIMITS.bytes / 2 ** 20} MiB`);
  }
  const chunks: Uint8Array[] = [];
  let [size, memberStart] = [0, 0];
  let checksum = 0;
  const stream = new Gunzip((chunk) => {
    size += chunk.length;
    requireSize(size);
    pace(1000 + 10 * chunk.length);
    checksum = crc32(chunk, checksum);
    chunks.push(chunk);
  });
  const endsAt = (end: number): boolean =>
    view.getInt32(end - 8, true) === checksum && view.getUint32(end - 4, true) === size - memberStart;
  stream.onmember = (start) => {
    if (!endsAt(start)) throw new Error("wrong checksum");
    [checksum, memberStart] = [0, size];
  };
  let end = bytes.length;
  for (; bytes[end - 1] === 0; end--) pace(2);
  try {
    for (let at = 0; at < end; at += SLICE) stream.push(bytes.subarray(at, Math.min(end, at + SLICE)));
    // The checksum tells which of the last zeros are the member's own.
    for (const last = Math.min(bytes.length, end + MOST_OWN_ZEROS); !endsAt(end); end++) {
      if (end === last) throw new Error("wrong checksum");
      stream.push(bytes.subarray(end, end + 1));
    }
  } catch (error) {
    if (error instanceof ParseError || error instanceof LimitError) throw error;
    throw new ParseError("the gzip data is damaged or cut short");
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
