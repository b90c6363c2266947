// Every point of a box, depth first and in lexicographic order. A level is a column. It takes the counts that leave each of its
// rows within reach of its sides, and for which a table of residues says that the levels below can still meet one equation.
// Each level keeps its own partial sums, so going back up undoes nothing.
//
// Overflow contract. In each row, the sum of |entry| * span is below 2^50, and a finite side is below 2^51 in size. So every
// double is an exact integer, and the floor or ceiling of a rounded quotient is that of the true one.
import { Vector } from "../../core/memory";

/** A column's entry in one row. */
@unmanaged
class Term {
  entry: f64;
  /** With this column and those above it chosen, the row's sum must be from `least` to `most`. */
  least: f64;
  most: f64;
  sum: f64;
  /** The row's term in the nearest level above, or else one whose sum is 0. */
  previous: Term;
  padding: i32;
}

@unmanaged
class Level {
  span: f64;
  /** The column's entries in the tables' equation and inequality, and what the levels above leave of those rows' sides. */
  step: f64;
  weight: f64;
  rest: f64;
  room: f64;
  /** The current count, the last one to try, and the centre's, which is left out when a point is written. */
  count: f64;
  last: f64;
  usual: f64;
  /** The addresses of its terms. */
  begin: usize;
  end: usize;
  /** The table for the levels below, and the step's residue. */
  table: Vector<f64>;
  stride: i32;
}

@unmanaged
class Descent {
  levels: usize;
  levelCount: i32;
  /** The current level, or -1 at the end. Every point before the counts of the levels down to this one has been written. */
  depth: i32;
  /** The modulus of the tables, or 0 if there are none. */
  modulus: i32;
  /** Each point is written as pairs of a level and its count, where that is not the usual one, and then -1. */
  changes: Vector<f64>;
  capacity: i32;
  length: i32;
}

const TERM: usize = offsetof<Term>();
const LEVEL: usize = offsetof<Level>();
const LONGEST_SKIP: f64 = 65536;
const WORK_PER_TERM: i32 = 7;
const WORK_PER_VISIT: i32 = 14;
const WORK_PER_SKIP: i32 = 3;

// An arrow function would be called through a table, and never inlined.
function levelAt(descent: Descent, depth: i32): Level {
  return changetype<Level>(descent.levels + LEVEL * depth);
}

/** Sets the level's first and last counts. */
function enter(level: Level): void {
  let first: f64 = 0;
  let last = level.span;
  for (let at = level.begin; at < level.end; at += TERM) {
    const term = changetype<Term>(at);
    const entry = term.entry;
    const below = select(term.least, term.most, entry > 0) - term.previous.sum;
    const above = select(term.most, term.least, entry > 0) - term.previous.sum;
    // Most rows leave the counts as they are, and a product tells that sooner than a quotient.
    if ((below - first * entry) * entry > 0) first = ceil(below / entry);
    if ((above - last * entry) * entry < 0) last = floor(above / entry);
  }
  level.count = first;
  level.last = last;
}

/** The first count up to `stop` that the table does not rule out, or else the count after `stop`. */
function firstHopeful(level: Level, stop: f64, modulus: i32): f64 {
  let count = level.count;
  const rest = level.rest - count * level.step;
  let room = level.room - count * level.weight;
  let residue = (rest - (modulus as f64) * floor(rest / (modulus as f64))) as i32;
  for (; count <= stop && level.table[residue] > room; count++) {
    residue += select(modulus, 0, residue < level.stride) - level.stride;
    room -= level.weight;
  }
  return count;
}

function choose(level: Level, below: Level): void {
  const count = level.count;
  for (let at = level.begin; at < level.end; at += TERM) {
    const term = changetype<Term>(at);
    term.sum = term.previous.sum + count * term.entry;
  }
  below.rest = level.rest - count * level.step;
  below.room = level.room - count * level.weight;
}

function writePoint(descent: Descent): void {
  const changes = descent.changes;
  let length = descent.length;
  for (let depth = 0; depth < descent.levelCount; depth++) {
    const level = levelAt(descent, depth);
    changes[length] = depth;
    changes[length + 1] = level.count;
    length += select(2, 0, level.count !== level.usual);
  }
  changes[length] = -1;
  descent.length = length + 1;
}

export function startDescent(descent: Descent): void {
  enter(levelAt(descent, 0));
}

/** Writes points until the end, or until the work or their room is used up. Returns the work. */
export function descend(descent: Descent, allowance: i32): i32 {
  const modulus = descent.modulus;
  const bottom = descent.levelCount - 1;
  const full = descent.capacity - 2 * descent.levelCount;
  let depth = descent.depth;
  let work = 0;
  for (descent.length = 0; depth >= 0 && work < allowance && descent.length < full; work += WORK_PER_VISIT) {
    const level = levelAt(descent, depth);
    const stop = min(level.last, level.count + LONGEST_SKIP);
    if (modulus > 0 && level.count <= stop) {
      const count = inline.always(firstHopeful(level, stop, modulus));
      work += WORK_PER_SKIP * ((count - level.count) as i32);
      level.count = count;
    }
    if (level.count > level.last) {
      do depth--;
      while (depth >= 0 && levelAt(descent, depth).count >= levelAt(descent, depth).last);
      if (depth >= 0) levelAt(descent, depth).count++;
    } else if (level.count > stop) {
      // The skip was cut short so that the allowance is checked. The next visit goes on with it.
    } else if (depth === bottom) {
      writePoint(descent);
      level.count++;
    } else {
      const below = levelAt(descent, ++depth);
      inline.always(choose(level, below));
      inline.always(enter(below));
      work += WORK_PER_TERM * (((below.end - below.begin) / TERM) as i32);
    }
  }
  descent.depth = depth;
  return work;
}
