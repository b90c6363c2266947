/** Copies numbers into and out of the block of memory that holds a dense tree. */
import type { Program, Row } from "../../../core/program.js";
import { storedLength } from "./plan.js";

/** A program in which every variable has both bounds. */
export interface BoxedProgram extends Program {
  readonly lower: readonly bigint[];
  readonly upper: readonly bigint[];
}

/** The kernel's contract: no variable's bound is larger in size than LARGEST_BOUND, and no other number than LARGEST_DATUM. */
export const LARGEST_BOUND = 2n ** 50n;
export const LARGEST_DATUM = 2n ** 329n;

/** The words at the head of the block: where its used part ends, and the addresses of its arrays. */
export const FIELD = {
  top: 0,
  cost: 1,
  rootLower: 2,
  rootUpper: 3,
  start: 4,
  column: 5,
  entry: 6,
  scale: 7,
  priority: 8,
  lower: 9,
  upper: 10,
  point: 11,
} as const;

/** The block at address `at`, with two views of the whole memory. */
export interface DenseBlock {
  readonly at: number;
  readonly columns: number;
  readonly doubles: Float64Array;
  readonly words: Uint32Array;
}

export const addressOf = ({ at, words }: DenseBlock, field: number): number => words[at / 4 + field];

export function readColumns(block: DenseBlock, field: number): bigint[] {
  const first = addressOf(block, field) / 8;
  const values: bigint[] = [];
  for (let j = 0; j < block.columns; j++) values.push(BigInt(block.doubles[first + j]));
  return values;
}

export function writeColumns(block: DenseBlock, field: number, values: readonly (bigint | number)[]): void {
  const first = addressOf(block, field) / 8;
  const count = Math.min(values.length, block.columns);
  for (let j = 0; j < count; j++) block.doubles[first + j] = Number(values[j]);
}

/** Writes rows from `first` on, until about `entries` entries are done. Returns the next row. */
export function writeRows(block: DenseBlock, rows: readonly Row[], first: number, entries: number): number {
  const { doubles, words } = block;
  const lower = addressOf(block, FIELD.rootLower) / 8 + block.columns;
  const upper = addressOf(block, FIELD.rootUpper) / 8 + block.columns;
  const start = addressOf(block, FIELD.start) / 4;
  const column = addressOf(block, FIELD.column) / 4;
  const entry = addressOf(block, FIELD.entry) / 8;
  words[start] = 0;
  let i = first;
  for (; i < rows.length && words[start + i] - words[start + first] < entries; i++) {
    const row = rows[i];
    const at = words[start + i];
    const length = storedLength(row, block.columns);
    const isWhole = length === block.columns;
    for (let k = 0; k < length; k++) {
      words[column + at + k] = isWhole ? k : row.columns[k];
      doubles[entry + at + k] = 0;
    }
    for (let k = 0; k < row.columns.length; k++) {
      doubles[entry + at + (isWhole ? row.columns[k] : k)] = Number(row.coefficients[k]);
    }
    words[start + i + 1] = at + length;
    doubles[lower + i] = row.lower === undefined ? -Infinity : Number(row.lower);
    doubles[upper + i] = row.upper === undefined ? Infinity : Number(row.upper);
  }
  return i;
}
