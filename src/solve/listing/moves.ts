/** Good points differ from the best in few columns. So a list holds, prices and checks each as its moves from one centre. */
import type { Point } from "../../core/program.js";

/** The change is not 0. */
export type Move = { readonly column: number; readonly change: bigint };

/** At most one for each column, in any order. */
export type Moves = readonly Move[];

const STAY: Move = { column: 0, change: 0n };

/**
 * A copy, and not a literal. Once V8 has seen a literal's objects live long, it puts all later ones in its old space, and then a
 * list whose points die young runs at half its rate.
 */
export const moveOf = (column: number, change: bigint): Move => ({ ...STAY, column, change });

/** At most, since points may share their moves. */
export const bytesOf = (moves: Moves): number => 100 + 72 * moves.length;

export function movesBetween(centre: Point, point: Point): Moves {
  const moves: Move[] = [];
  for (let column = 0; column < centre.length; column++)
    if (point[column] !== centre[column]) moves.push(moveOf(column, point[column] - centre[column]));
  return moves;
}

export function moved(centre: Point, moves: Moves): Point {
  const point = [...centre];
  for (const { column, change } of moves) point[column] += change;
  return point;
}
