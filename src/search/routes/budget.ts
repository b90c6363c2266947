/** What the searches that tabulate the group have in common. */
import type { Budget } from "../../core/budget.js";
import { MICROSECOND } from "../../core/work.js";
import { fitsDense, tableWork } from "../../supergroup/2-route/table.js";
import { MEMORY } from "../parameters.js";
import type { SharedState } from "../search.js";
import { groupBudget } from "../shares.js";
import type { GroupRelaxation } from "./relax.js";

/** Room for the widest labels that are likely, or for a few tables of narrow ones. */
const BYTES_PER_ELEMENT = 16;

/** The budget for tables; undefined if there is no group yet, or if it is too large for one. */
export function tableBudget(state: SharedState): Budget | undefined {
  if (!state.relaxation) return undefined;
  const budget = groupBudget(state, MEMORY.tables);
  return fitsDense(state.relaxation.network.group.order, BYTES_PER_ELEMENT, budget) ? budget : undefined;
}

/** The work of one shortest route in a group of this order: a table, and the bigints around it. */
export const routeWork = ({ corner }: GroupRelaxation, order: bigint): number =>
  30 * MICROSECOND + tableWork(Number(order)) + 800 * corner.steps.length;
