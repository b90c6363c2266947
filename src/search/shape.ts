/** Guesses from a program's shape which searches will win. The guess only sets the scheduler's first weights. */
import { ascending, largest } from "../core/integer.js";
import { type ColumnBounds, entriesOf, type Program, type Row, type Side } from "../core/program.js";
import type { Corner } from "../supergroup/1-group/corner.js";
import { GROUP_ODDS } from "./parameters.js";

export const FEW_ROWS = 12;
const SMALL_COEFFICIENT = 8n;
const NARROW_RANGE = 3n;
const TIGHTNESS = 32n;
const SAMPLE_SIZE = 64;

const exceeds = ({ coefficients }: Row, size: bigint): boolean => coefficients.some((a) => a > size || a < -size);

/** The cells of a dense tableau, for each entry, row and column. The dense simplex is the quicker while this is small. */
export const cellsPerEntry = (program: Program): number =>
  (program.rows.length * program.cost.length) / (1 + entriesOf(program) + program.rows.length + program.cost.length);

/** Whether every variable has an upper bound of its own, which the group would ignore. */
export const hasUpperBounds = ({ upper }: Program): boolean => !upper.includes(undefined);

/** How much likelier the group's searches are to finish than branching is. */
export function groupOdds({ rows }: Program, { lower, upper }: ColumnBounds): number {
  const equations = rows.filter((row) => row.lower === row.upper && exceeds(row, 1n)).length;
  if (rows.length > FEW_ROWS || !rows.every((row) => exceeds(row, SMALL_COEFFICIENT))) {
    return 2 * equations > rows.length ? GROUP_ODDS.mostlyEquations : GROUP_ODDS.otherwise;
  }
  if (equations > 0) return GROUP_ODDS.equations;
  const isNarrow = (least: Side, j: number): boolean =>
    least !== undefined && upper[j] !== undefined && upper[j] - least <= NARROW_RANGE;
  return lower.every(isNarrow) ? GROUP_ODDS.narrowVariables : GROUP_ODDS.wideVariables;
}

/**
 * Revises the odds once the LP is solved. An inequality is as good as an equation if its slack can move by only a small share of a
 * coefficient: within its range, or for the price of a typical step.
 */
export function groupOddsAt({ nonbasic, costs, spans }: Corner, { cost, rows }: Program, guess: number): number {
  if (guess !== GROUP_ODDS.narrowVariables && guess !== GROUP_ODDS.wideVariables) return guess;
  // The slacks come after the columns. A sample of the columns is enough for their median cost.
  const columns = nonbasic.findLastIndex(({ variable }) => variable < cost.length) + 1;
  const stride = Math.ceil(columns / SAMPLE_SIZE);
  const sample = costs.filter((_, j) => j < columns && j % stride === 0).sort(ascending);
  const typical = sample[sample.length >> 1] ?? 0n;
  // With narrow variables a dear slack is the rule, and branching still has the steps' costs to go by, unless they are 0.
  const isPriced = guess === GROUP_ODDS.wideVariables || typical === 0n;
  const isTight = nonbasic.some(({ variable }, j) => {
    if (j < columns) return false;
    const room = largest(rows[variable - cost.length].coefficients) / TIGHTNESS;
    return (isPriced && costs[j] * room > typical) || (spans[j] ?? room) < room;
  });
  return isTight ? GROUP_ODDS.equations : guess;
}
