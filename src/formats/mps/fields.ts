/** The two layouts of an MPS record: fields apart by blanks (free), or in set columns, where names may hold spaces. */
import { ParseError } from "../errors.js";

export type FieldSplitter = (line: string) => string[];

/** No record has more than six fields, so a few more are enough to show that there are too many. */
export const freeFields: FieldSplitter = (line) => line.trim().split(/\s+/, 9);

/** Where each field starts and ends, counted from 0. */
const SPANS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
] as const;

/** The fields that are not blank. A `$` at the start of field 3 or 5 begins a comment. */
export const fixedFields: FieldSplitter = (line) => {
  const fields: string[] = [];
  let previous = 0;
  for (const [start, end] of SPANS) {
    if (line.slice(previous, start).trim() !== "") throw new ParseError("a field is outside its columns");
    if (line[start] === "$" && (start === 14 || start === 39)) return fields;
    const field = line.slice(start, end).trim();
    if (field !== "") fields.push(field);
    previous = end;
  }
  // Columns 73 to 80 of a punched card held its sequence number.
  if (line.slice(previous, 72).trim() !== "") throw new ParseError("a field is outside its columns");
  return fields;
};
