/** JSON Lines, read as they come. Lines stay bytes, so that the model reader settles their encoding. */
import { pipeline } from "node:stream";
import { requireSize } from "../formats/limits.js";
import { streamOf } from "./files.js";

const NEWLINE = 0x0a;

/** UTF-16 cannot be split at a byte, so it is turned into UTF-8 first. */
async function* narrowed(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: TextDecoder | null | undefined;
  for await (const chunk of chunks) {
    if (decoder === undefined) {
      const order = chunk[0] === 0xff || chunk[1] === 0 ? "le" : chunk[0] === 0xfe || chunk[0] === 0 ? "be" : undefined;
      decoder = order ? new TextDecoder(`utf-16${order}`) : null;
    }
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}

async function chunksOf(path: string): Promise<AsyncIterable<Buffer>> {
  if (!/\.gz$/i.test(path)) return streamOf(path);
  const { createGunzip } = await import("node:zlib");
  // The reader of the last stream gets the errors of both.
  return pipeline(streamOf(path), createGunzip(), () => {});
}

const isBlank = (bytes: Buffer): boolean => bytes.length < 1024 && bytes.toString().trim() === "";

/** The lines that are not blank, with their numbers from 1. */
export async function* linesOf(path: string): AsyncGenerator<{ line: number; bytes: Uint8Array }> {
  let parts: Buffer[] = [];
  let size = 0;
  let line = 0;
  function* complete(): Generator<{ line: number; bytes: Uint8Array }> {
    const bytes = Buffer.concat(parts);
    [parts, size, line] = [[], 0, line + 1];
    // The bytes are copied, since sending a view to a thread would send all of its buffer.
    if (!isBlank(bytes)) yield { line, bytes: new Uint8Array(bytes) };
  }
  for await (const chunk of narrowed(await chunksOf(path))) {
    let from = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; from = end + 1, end = chunk.indexOf(NEWLINE, from)) {
      parts.push(chunk.subarray(from, end));
      yield* complete();
    }
    parts.push(chunk.subarray(from));
    size += chunk.length - from;
    requireSize(size);
  }
  yield* complete();
}
