/** How much memory a dense tree gets, and for what. The sizes of records follow assembly/search/dense-tree. */
import type { Program, Row } from "../../../core/program.js";
import { MAX_WORKSPACE } from "../../../core/wasm/workspace.js";

export interface MemoryPlan {
  /** Rows and entries, with room for cuts. */
  readonly rowCapacity: number;
  readonly entryCapacity: number;
  readonly nodes: number;
  readonly changes: number;
  /** The least memory that must be left for tableaux, and the size of the whole block. */
  readonly tableauBytes: number;
  readonly bytes: number;
}

const FIXED_BYTES = 8192;
const BYTES_PER_VARIABLE = 256;
const BYTES_PER_ENTRY = 16;
const BYTES_PER_NODE = 72;
const BYTES_PER_CHANGE = 32;
const CHANGES_PER_NODE = 8;
/** One tableau for the root, one for the current node, and one for strong branching. */
const LEAST_TABLEAUX = 3;
const AMPLE_TABLEAUX = 64;
const AMPLE_TABLEAU_BYTES = 2 ** 28;
const LEAST_NODES = 64;

/** A row that is at least half full is stored whole, zeros included, so that vector code can run over it. */
export const storedLength = (row: Row, columns: number): number =>
  2 * row.columns.length >= columns ? columns : row.columns.length;

/** A plan for up to `nodes` open nodes and `cuts` cuts within `memory` bytes, or undefined if too little fits. */
export function planMemory(program: Program, cuts: number, nodes: number, memory: number): MemoryPlan | undefined {
  const columns = program.cost.length;
  const rowCapacity = program.rows.length + cuts;
  let entryCapacity = cuts * Math.min(columns, 1000);
  for (const row of program.rows) entryCapacity += storedLength(row, columns);
  const arrays = FIXED_BYTES + BYTES_PER_VARIABLE * (columns + rowCapacity) + BYTES_PER_ENTRY * entryCapacity;
  const tableau = 256 + 24 * rowCapacity + 8 * (rowCapacity + 4) * (columns + 3);
  const perNode = BYTES_PER_NODE + CHANGES_PER_NODE * BYTES_PER_CHANGE;
  const spare = Math.min(memory, MAX_WORKSPACE) - arrays - LEAST_TABLEAUX * tableau;
  const fitting = Math.min(nodes, Math.floor(spare / 2 / perNode));
  if (fitting < LEAST_NODES) return cuts > 0 ? planMemory(program, 0, nodes, memory) : undefined;
  const extra = Math.floor(Math.min(spare - fitting * perNode, AMPLE_TABLEAUX * tableau, AMPLE_TABLEAU_BYTES));
  const tableauBytes = LEAST_TABLEAUX * tableau;
  const bytes = arrays + fitting * perNode + tableauBytes + extra;
  return { rowCapacity, entryCapacity, nodes: fitting, changes: CHANGES_PER_NODE * fitting, tableauBytes, bytes };
}
