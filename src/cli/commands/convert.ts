/** `supergroup convert`: writes a model in another format. */
import { modelOf } from "../../api/source.js";
import { InputError } from "../../core/errors.js";
import { type Format, formatModel } from "../../formats/index.js";
import { requireWritable, writeFile } from "../files.js";
import { EXIT, type Flags, type Session } from "../session.js";
import { print, warn, write } from "../terminal.js";

export async function convertCommand(input: string, output: string, flags: Flags, session: Session): Promise<number> {
  const format = flags.to ?? (/\.(lp|mps|json)(?:\.gz)?$/i.exec(output)?.[1].toLowerCase() as Format | undefined);
  if (!format) throw new InputError("Give an output that ends in .lp, .mps or .json, or choose its format with --to");
  if (output !== "-") requireWritable(input, [output]);
  const model = modelOf(await session.model(input));
  warn(model.warnings);
  if (model.defaults) warn(["The model's timeout and tolerance are not written; pass --time-limit and --gap instead"]);
  const text = formatModel(model, format);
  if (output === "-") await (process.stdout.isTTY ? print(text.trimEnd().split("\n")) : write(text));
  else writeFile(output, /\.gz$/i.test(output) ? (await import("node:zlib")).gzipSync(text) : text);
  return EXIT.answer;
}
