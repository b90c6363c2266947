/** Good points differ from the best in few columns. So a list holds, prices and checks each as its moves from one centre. */
import type { Point } from "../../core/program.js";

/** A change to one column, which is not 0. */
export type ColumnMove = { readonly column: number; readonly change: bigint };

/** A point, as at most one move for each column, in any order. */
export type Moves = readonly ColumnMove[];

const STAY: ColumnMove = { column: 0, change: 0n };

/**
 * A move is made as a copy, and not by a literal. Once V8 has seen a literal's objects live long, it puts all later ones in its old
 * space, and then a list whose points die young runs at half its rate.
 */
export const moveOf = (column: number, change: bigint): ColumnMove => ({ ...STAY, column, change });

/** An upper bound on a point's memory. Points that share their moves take less. */
export const bytesOf = (moves: Moves): number => 100 + 72 * moves.length;

export function movesBetween(centre: Point, point: Point): Moves {
  const moves: ColumnMove[] = [];
  for (let column = 0; column < centre.length; column++)
    if (point[column] !== centre[column]) moves.push(moveOf(column, point[column] - centre[column]));
  return moves;
}

export function moved(centre: Point, moves: Moves): Point {
  const point = [...centre];
  for (const { column, change } of moves) point[column] += change;
  return point;
}
