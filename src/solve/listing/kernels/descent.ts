/** Typed calls to assembly/solve/listing/descent.ts. */
import { type Budget, spend } from "../../../core/budget.js";
import { struct } from "../../../core/wasm/struct.js";
import { openWorkspace } from "../../../core/wasm/workspace.js";
import type { Steps } from "../../../core/work.js";
import { floorMod, type ResidueColumn, type ResidueKernels, residuesBytes, residueTables } from "./residues.js";

type Kernels = ResidueKernels & Record<"startDescent" | "descend", (...args: number[]) => number>;

/** With its column and those before it chosen, the row's sum must be from `least` to `most`. */
export type LevelTerm = { readonly row: number; readonly entry: number; readonly least: number; readonly most: number };

/** A column. `usual` is its count at the centre, which is left out when a point is written. */
export type Level = ResidueColumn & { readonly usual: number; readonly terms: readonly LevelTerm[] };

export interface Levels {
  /** One level for each open column. There must be at least one. */
  readonly levels: readonly Level[];
  /** The steps must add up to `target`, and the weights to at most `room`. Only the tables look at these. */
  readonly target: number;
  readonly room: number;
}

interface KernelDescent {
  /** The counts of the first levels. All the points before these have been given. Undefined at the end. */
  frontier(): number[] | undefined;
  isDone(): boolean;
  /** The next points, valid until the next call. Each is pairs of a level and its count, where that is unusual, and then -1. */
  advance(allowance: number): Float64Array;
  /** Makes tables of residues, in place of any that it has. */
  tabulate(modulus: number): Steps<void>;
  release(): void;
}

/** Sizes and places in the kernel's records, in doubles or in words. */
const TERM = { doubles: 5, entry: 0, least: 1, most: 2, previousWord: 8 };
const LEVEL = { doubles: 10, span: 0, step: 1, weight: 2, rest: 3, room: 4, count: 5, usual: 7 };
const LEVEL_WORD = { begin: 16, table: 18 };
const [DEPTH, MODULUS, LENGTH] = [2, 3, 6];
const CHANGES = 4096;

/** Writes the kernel's records: the levels, then a term of no row whose sum stays 0, and then each level's terms. */
function layOut({ levels, target, room }: Levels, doubles: Float64Array): void {
  const words = new Uint32Array(doubles.buffer, doubles.byteOffset, 2 * doubles.length);
  const addressOf = (place: number): number => doubles.byteOffset + 8 * place;
  const none = LEVEL.doubles * levels.length;
  const latest: number[] = [];
  let next = none + TERM.doubles;
  levels.forEach(({ span, step, weight, usual, terms }, depth) => {
    const at = LEVEL.doubles * depth;
    doubles[at + LEVEL.span] = span;
    doubles[at + LEVEL.step] = step;
    doubles[at + LEVEL.weight] = weight;
    doubles[at + LEVEL.usual] = usual;
    words[2 * at + LEVEL_WORD.begin] = addressOf(next);
    for (const { row, entry, least, most } of terms) {
      doubles[next + TERM.entry] = entry;
      doubles[next + TERM.least] = least;
      doubles[next + TERM.most] = most;
      words[2 * next + TERM.previousWord] = addressOf(latest[row] ?? none);
      latest[row] = next;
      next += TERM.doubles;
    }
    words[2 * at + LEVEL_WORD.begin + 1] = addressOf(next);
  });
  doubles[LEVEL.rest] = target;
  doubles[LEVEL.room] = room;
}

export function openDescent(problem: Levels, budget: Budget): KernelDescent {
  const { levels } = problem;
  const size = levels.reduce((sum, { terms }) => sum + LEVEL.doubles + TERM.doubles * terms.length, TERM.doubles);
  const capacity = CHANGES + 2 * levels.length;
  // Every workspace gives the same addresses to the same arrays, so a copy of the records points to itself.
  const open = (tableBytes: number) => {
    const space = openWorkspace<Kernels>(8 * (size + capacity) + tableBytes, budget);
    const records = space.array(Float64Array, size);
    const changes = new Float64Array(space.memory.buffer, space.allocate(8 * capacity), capacity);
    const fields = { levels: records, levelCount: levels.length, depth: 0, modulus: 0, changes, capacity, length: 0 };
    return { space, records, changes, descent: struct(space, fields) };
  };
  let { space, records, changes, descent } = open(0);
  layOut(problem, records);
  space.kernels.startDescent(descent.byteOffset);
  const depth = (): number => descent[DEPTH] | 0;
  return {
    frontier: () =>
      depth() < 0 ? undefined : Array.from({ length: depth() + 1 }, (_, k) => records[LEVEL.doubles * k + LEVEL.count]),
    isDone: () => depth() < 0,
    advance(allowance) {
      spend(budget, space.kernels.descend(descent.byteOffset, allowance));
      return changes.subarray(0, descent[LENGTH]);
    },
    *tabulate(modulus) {
      const larger = open(residuesBytes(levels, modulus));
      larger.records.set(records);
      larger.descent[DEPTH] = descent[DEPTH];
      space.release();
      ({ space, records, changes, descent } = larger);
      const tables = yield* residueTables(space, levels, modulus, budget);
      const words = new Uint32Array(records.buffer, records.byteOffset, 2 * size);
      levels.forEach(({ step }, k) => {
        words[2 * LEVEL.doubles * k + LEVEL_WORD.table] = tables[k];
        words[2 * LEVEL.doubles * k + LEVEL_WORD.table + 1] = floorMod(step, modulus);
      });
      descent[MODULUS] = modulus;
    },
    release: () => space.release(),
  };
}
