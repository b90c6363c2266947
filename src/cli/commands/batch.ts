/** `supergroup batch`: solves many models, and prints one line for each. */
import { ModelText } from "../../api/input.js";
import { type Solution, solveMany } from "../../api/many.js";
import { InputError, LimitError } from "../../core/errors.js";
import { ParseError } from "../../formats/index.js";
import { fileError, nameOf, readBytes } from "../files.js";
import { linesOf } from "../lines.js";
import { statusOf } from "../report/summary.js";
import { duration } from "../report/text.js";
import { EXIT, type Flags, type Session } from "../session.js";
import { note, print, printJson, warn } from "../terminal.js";

type Origin = { readonly file: string; readonly line?: number };

/** Each model, or the error in reading it, with where it came from. */
async function* itemsOf(
  paths: readonly string[],
  flags: Flags,
  signal: AbortSignal,
): AsyncGenerator<[Origin, unknown]> {
  for (const path of paths) {
    const file = nameOf(path);
    if (!flags.lines && path !== "-" && !/\.(jsonl|ndjson)(\.gz)?$/i.test(path)) {
      const read = readBytes(path, () => signal).then(
        (bytes) => new ModelText(new Uint8Array(bytes), { file, format: flags.format, snap: flags.snap }),
      );
      yield [{ file }, await read.catch((error) => error)];
      continue;
    }
    try {
      for await (const { line, bytes } of linesOf(path))
        yield [{ file, line }, new ModelText(bytes, { format: "json", snap: flags.snap })];
    } catch (error) {
      yield [{ file }, fileError("read", path, error)];
    }
  }
}

/** The error's message without its file, since the line of output already begins with the file. */
function reasonOf(error: Error, { line }: Origin): string {
  if (!(error instanceof ParseError)) return error.message;
  return new ParseError(error.reason, { line: line ? undefined : error.line, path: error.path }).message;
}

function show({ result, error }: Solution, origin: Origin, json = false): Promise<void> {
  const label = origin.line ? `${origin.file}:${origin.line}` : origin.file;
  if (error) {
    const message = reasonOf(error, origin);
    return json ? printJson({ ...origin, status: "error", message }) : print([`${label}  error  ${message}`]);
  }
  const answer = result.toJSON();
  warn(answer.warnings.map((warning) => `${label}: ${warning}`));
  if (json) return printJson({ ...origin, ...answer });
  const bound = answer.limit && answer.bound && `bound ${answer.bound}`;
  const objective = answer.objectives?.join(",") ?? answer.objective;
  const cells = [label, statusOf(answer), objective, bound, duration(answer.stats.milliseconds)];
  return print([cells.filter(Boolean).join("  ")]);
}

export async function batchCommand(paths: readonly string[], flags: Flags, session: Session): Promise<number> {
  if (paths.length === 0 && process.stdin.isTTY) throw new InputError("Give some files, or pipe in JSON Lines");
  const { timeLimit, method, dual } = flags;
  const origins: Origin[] = [];
  async function* models(): AsyncGenerator<ModelText> {
    for await (const [origin, item] of itemsOf(paths.length > 0 ? paths : ["-"], flags, session.signal)) {
      origins.push(origin);
      yield item as ModelText;
    }
  }
  const count = { solved: 0, limited: 0, refused: 0, failed: 0 };
  let interrupted = false;
  try {
    for await (const solution of solveMany(models(), { ...session.options(), timeLimit, method, dual })) {
      const { result, error } = solution;
      if (result) count[result.limit ? "limited" : "solved"]++;
      else count[error instanceof InputError ? "refused" : error instanceof LimitError ? "limited" : "failed"]++;
      await show(solution, origins.shift() as Origin, flags.json);
    }
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    interrupted = true;
  }
  const errors = count.refused + count.failed;
  note(`${count.solved} solved, ${count.limited} at a limit, ${errors} in error${interrupted ? "; interrupted" : ""}`);
  if (errors > 0) return count.failed > 0 ? EXIT.fault : EXIT.badInput;
  return count.limited > 0 || interrupted ? EXIT.limit : EXIT.answer;
}
