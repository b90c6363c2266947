/** The lattice of routes: for orders beyond the sparse search, and for narrow regions at any order. */
import { bitLength } from "../../../core/integer.js";
import { MICROSECOND } from "../../../core/work.js";
import { MEMORY, WEIGHT } from "../../parameters.js";
import type { Search } from "../../search.js";
import { groupBudget } from "../../shares.js";
import { reductionWork, searchBands } from "./bands.js";

export const lattice: Search = {
  stage: "lattice",
  suitsNodes: false,
  plan(state) {
    if (!state.relaxation) return undefined;
    const { corner, network, incumbent } = state.relaxation;
    const { order } = network.group;
    // A route to the target takes about as many steps as the order has bits, at the most.
    const dimension = Math.min(corner.steps.length, 8 + bitLength(order));
    return {
      estimate: reductionWork(dimension, order) + corner.steps.length * MICROSECOND,
      weight: WEIGHT.lattice(dimension) * state.groupOdds,
      steps: searchBands(corner, order, incumbent, state.log.nodes, groupBudget(state, MEMORY.lattice)),
    };
  },
};
