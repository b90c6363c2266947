/** Processes and files for the tests of the library and the command line. */
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

export const CLI = resolve("dist/cli.js");

/** Starts a process. `ended` has all that it printed, and `sees` waits for some of it. */
export function start(command: string, args: string[], { input = undefined, ...options } = {}) {
  const child = spawn(command, args, options);
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name]?.setEncoding("utf8").on("data", (text) => (printed[name] += text));
  if (input !== undefined) child.stdin.on("error", () => {}).end(input);
  let over = false;
  const ended = new Promise<{ code: number; stdout: string; stderr: string }>((done, fail) => {
    child.on("error", fail).on("close", (code) => done({ code, ...printed }));
  }).finally(() => (over = true));
  const sees = async (pattern: RegExp) => {
    for (;;) {
      const match = pattern.exec(printed.stdout + printed.stderr);
      if (match) return match;
      if (over) throw new Error(`${command} ended without printing ${pattern}:\n${printed.stdout}${printed.stderr}`);
      await new Promise((wake) => setTimeout(wake, 10));
    }
  };
  return { child, printed, ended, sees };
}

export const supergroup = (args: string[], options = {}) => start(process.execPath, [CLI, ...args], options).ended;

/** Runs a module that may import the built package. */
export const script = (code: string, flags: string[] = []) =>
  start(process.execPath, [...flags, "--input-type=module", "--eval", code]).ended;

/** A folder that lasts for one test file. Returns a function that gives a path in it, and writes the file if asked. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "supergroup-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "", contents?: unknown) => {
    const path = join(folder, name);
    const isText = typeof contents === "string" || contents instanceof Uint8Array;
    if (contents !== undefined) writeFileSync(path, isText ? contents : JSON.stringify(contents));
    return path;
  };
}
