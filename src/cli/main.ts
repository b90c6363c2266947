#!/usr/bin/env node
/** Runs one command, and turns whatever it throws into a message and an exit code. */
import { CommanderError } from "commander";
import { InputError, LimitError } from "../core/errors.js";
import { buildProgram } from "./program.js";
import { EXIT } from "./session.js";
import { note, printJson, write } from "./terminal.js";

async function explain(error: unknown): Promise<number> {
  if (error instanceof CommanderError && error.exitCode === 0) return EXIT.answer;
  const { stack = String(error) } = error as Error;
  const message = (error as Error).message.replace(/^error: /, "");
  const isLimit = error instanceof LimitError;
  const isExpected = isLimit || error instanceof InputError || error instanceof CommanderError;
  if (!isExpected)
    for (const line of `This is a fault in supergroup, not in your model:\n${stack}`.split("\n")) note(line);
  else if (!(error instanceof CommanderError)) note(`${isLimit ? "limit" : "error"}: ${message}`);
  if (process.argv.includes("--json")) {
    await printJson(isLimit ? { status: "limit", limit: error.limit, message } : { status: "error", message });
  }
  return isLimit ? EXIT.limit : isExpected ? EXIT.badInput : EXIT.fault;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has had all that it wants.
  if (error.code === "EPIPE") process.exit(EXIT.answer);
  note(`error: Cannot write to standard output: ${error.message}`);
  process.exit(EXIT.badInput);
});
process.stderr.on("error", () => {});

try {
  await buildProgram().parseAsync();
} catch (error) {
  process.exitCode = await explain(error);
}
// An open standard input, or a worker that was never needed, must not keep the command from ending.
await Promise.all([write(""), new Promise((flushed) => process.stderr.write("", flushed))]);
process.exit();
