/** What users may pass as a model, and the names of its variables as far as TypeScript can infer them. */
import type { ColumnSpec, ModelSpec, ParseOptions, Text } from "../formats/index.js";
import type { Model } from "../model/model.js";

/** A model's text that is still to be parsed, as the command line passes it. It is not exported to users. */
export class ModelText {
  constructor(
    readonly text: string | Uint8Array,
    readonly options: ParseOptions = {},
    /** Whether the call has a time limit, which replaces any that the model has. */
    readonly isLimited = false,
  ) {}
}

/** A model whose type says nothing of its variables: what `parseModel` returns, or anything that it reads. */
type Written = Model | Text | ModelText;

/** Whatever the library takes for a model. */
export type ModelInput = ModelSpec | ColumnSpec | Written;

type Part<Whole, Key> = Whole extends unknown ? (Key extends keyof Whole ? NonNullable<Whole[Key]> : never) : never;
type Keys<Terms> = Terms extends unknown ? `${Exclude<keyof Terms, symbol>}` : never;

/** The names of a model's variables: "x" | "y" for `{ minimize: { x: 1, y: 2 } }`, and `string` if the type does not tell. */
export type NamesOf<Given> = Given extends Written
  ? string
  : Given extends ColumnSpec
    ? Given["variables"] extends Iterable<unknown>
      ? string
      : Keys<Given["variables"]>
    : Keys<
        | Part<Given | Part<Part<Given, "objectives">, number>, "minimize" | "maximize">
        | Part<Part<Part<Given, "subjectTo">, number>, "terms" | "when">
      >;

/** The names of the variables that may be continuous. */
export type RealsOf<Given> = Given extends Written | ColumnSpec
  ? string
  : Part<Part<Given, "continuous">, number> & string;
