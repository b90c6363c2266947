/** The commands, their options and their help. */

import { Command, Option } from "commander";
import { FORMATS, most, names, ranges, share, shared } from "./arguments.js";
import { batchCommand } from "./commands/batch.js";
import { boundCommand } from "./commands/bound.js";
import { convertCommand } from "./commands/convert.js";
import { frobeniusCommand } from "./commands/frobenius.js";
import { countCommand, solutionsCommand } from "./commands/listing.js";
import { solveCommand } from "./commands/solve.js";
import { verifyCommand } from "./commands/verify.js";
import { workerCommand } from "./commands/worker.js";
import { printable } from "./report/text.js";
import { inSession, version } from "./session.js";

const MODEL = "a model in CPLEX LP, MPS or JSON form, or - for standard input";
const EXIT_CODES = "\nExit codes: 0 an answer, 1 a false certificate, 2 bad input or usage, 3 a limit.";

const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  supergroup ${line}`).join("\n")}`;

/** Parsing with the result runs one command, which sets `process.exitCode`. */
export function buildProgram(): Command {
  const program = new Command("supergroup")
    .description("Solves linear, integer and mixed-integer programs, in exact arithmetic.")
    .version(version())
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.split("\n").map(printable).join("\n")) })
    .addHelpText("after", examples("solve model.lp", "bound model.lp --delta z=1..12", "help solve"))
    .addHelpText("after", EXIT_CODES);
  const command = (name: string, description: string, options: readonly (keyof typeof shared)[]): Command =>
    options.reduce((made, key) => made.addOption(shared[key]()), program.command(name).description(description));
  const limits = ["json", "time", "memory", "threads"] as const;
  const solving = [...limits, "method", "dual", "format", "snap", "redis"] as const;

  command("solve", "prove a model optimal, infeasible or unbounded", solving)
    .argument("<file>", MODEL)
    .option("--gap <share>", "stop once the best point is within this share of the bound, such as 0.01 or 1%", share)
    .option("--certificate <file>", "write a proof that verify can check")
    .option("--report <file>", "write an HTML page about the solve")
    .addHelpText(
      "after",
      examples(
        "solve model.lp",
        "solve model.mps.gz --time-limit 60 --memory-limit 512M --json",
        "solve model.lp --method supergroup --certificate proof.json --report report.html",
      ),
    )
    .addHelpText("after", "\nCtrl-C stops it, and prints the best point and bound so far.")
    .action((file, flags) => inSession(flags, (session) => solveCommand(file, flags, session)));

  command("solutions", "list the solutions, best first", [...limits, "format", "snap"])
    .argument("<file>", MODEL)
    .option("--max <count>", "list no more than this many", most)
    .option("--within <amount>", "list only those whose objective is at most this far from the optimum")
    .addHelpText("after", examples("solutions model.lp --max 20", "solutions model.lp --within 0 --json"))
    .action((file, flags) => inSession(flags, (session) => solutionsCommand(file, flags, session)));

  command("count", "count the solutions, exactly", [...limits, "format", "snap"])
    .argument("<file>", MODEL)
    .addHelpText("after", examples("count model.lp"))
    .action((file, flags) => inSession(flags, (session) => countCommand(file, flags, session)));

  command("bound", "show the ladder of bounds LP <= group <= L <= L*", [...limits, "dual", "format", "snap", "redis"])
    .argument("<file>", MODEL)
    .option("--basis <names>", "the basic variables, such as w,z (default: an optimal basis)", names)
    .option("--delta <pairs>", "by basic variable, such as z=12,w=1; a range such as z=1..12 is scanned", ranges)
    .addHelpText("after", examples("bound model.lp", "bound model.lp --basis w,z --delta z=1..12"))
    .action((file, flags) => inSession(flags, (session) => boundCommand(file, flags, session)));

  command("verify", "check a certificate, and say what it proves", ["json", "time", "memory", "format", "snap"])
    .argument("<model>", MODEL)
    .argument("<certificate>", "a file from solve --certificate")
    .addHelpText("after", examples("verify model.lp proof.json"))
    .action((model, file, flags) => inSession(flags, (session) => verifyCommand(model, file, flags, session)));

  command("batch", "solve many models, with the limits applying to each", solving)
    .argument("[files...]", "models; .jsonl files and standard input hold one JSON model a line")
    .option("--lines", "read every file as JSON Lines")
    .addHelpText("after", examples("batch models/*.lp --time-limit 5", "batch orders.jsonl --json > answers.jsonl"))
    .action((files, flags) => inSession(flags, (session) => batchCommand(files, flags, session)));

  command("convert", "write a model in another format", ["format", "snap"])
    .argument("<input>", MODEL)
    .argument("[output]", "a file, or - for standard output", "-")
    .addOption(new Option("--to <format>", "the format to write (default: by the output's extension)").choices(FORMATS))
    .addHelpText("after", examples("convert model.mps model.lp", "convert model.lp --to json"))
    .action((input, output, flags) => inSession(flags, (session) => convertCommand(input, output, flags, session)));

  command("frobenius", "find the greatest integer that is no sum of the given ones", limits)
    .argument("<numbers...>", "positive integers with no common factor, or - for standard input")
    .addHelpText("after", examples("frobenius 6 9 20"))
    .action((numbers, flags) => inSession(flags, (session) => frobeniusCommand(numbers, flags, session)));

  command("worker", "run the tasks that other commands send to Redis", ["memory", "threads"])
    .requiredOption("--redis <url>", "the Redis server")
    .addHelpText("after", examples("worker --redis redis://localhost:6379 --threads 8"))
    .action(workerCommand);
  return program;
}
