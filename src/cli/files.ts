/** Files and standard input. Whatever the system refuses becomes an InputError that names the file. */
import { accessSync, constants, createReadStream, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { addAbortSignal, type Readable } from "node:stream";
import { InputError } from "../core/errors.js";
import { located } from "../formats/errors.js";
import { requireSize } from "../formats/limits.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  EACCES: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

export const nameOf = (path: string): string => (path === "-" ? "standard input" : path);

export function fileError(verb: "read" | "write", path: string, error: unknown): unknown {
  if (error instanceof InputError) return located(error, { file: nameOf(path) });
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(`Cannot ${verb} ${nameOf(path)}: ${CAUSES[code] ?? message}`);
}

export const streamOf = (path: string): Readable => (path === "-" ? process.stdin : createReadStream(path));

/** The bytes of a file, a pipe or `-`. A wait on a pipe ends when the signal from `stopper` aborts, and throws its reason. */
export async function readBytes(path: string, stopper: () => AbortSignal): Promise<Uint8Array> {
  let signal: AbortSignal | undefined;
  try {
    const stats = path === "-" ? undefined : statSync(path);
    if (stats?.isFile()) {
      requireSize(stats.size);
      return readFileSync(path);
    }
    signal = stopper();
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of addAbortSignal(signal, streamOf(path))) {
      size += chunk.length;
      requireSize(size);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw signal?.aborted ? signal.reason : fileError("read", path, error);
  }
}

/** A key that is the same for any two paths to one file. */
function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return resolve(path);
  }
}

/** Refuses, before any work is done, outputs that cannot be written or that would overwrite the input or each other. */
export function requireWritable(input: string, outputs: readonly (string | undefined)[]): void {
  const taken = input === "-" ? [] : [identityOf(input)];
  for (const path of outputs) {
    if (path === undefined) continue;
    if (path === "-" || path === "") throw new InputError(`An output here needs a file's name, not "${path}"`);
    if (taken.includes(identityOf(path)))
      throw new InputError(`Cannot write ${path}: this command already uses that file`);
    taken.push(identityOf(path));
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) throw { code: "EISDIR" };
      accessSync(stats ? path : dirname(path), constants.W_OK);
    } catch (error) {
      throw fileError("write", path, error);
    }
  }
}

export function writeFile(path: string, contents: string | Uint8Array): void {
  try {
    writeFileSync(path, contents);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
